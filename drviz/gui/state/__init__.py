"""What the widgets share, and the jobs that keep it up to date."""

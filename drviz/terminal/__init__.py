"""What a command needs of a terminal: text that it can show, progress, and a prompt end on Ctrl+C."""

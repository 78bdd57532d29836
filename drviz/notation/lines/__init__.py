"""Reading inequalities that are typed as lines of text."""

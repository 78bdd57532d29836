"""What the keys that hints mention are called on this system's keyboard."""

import sys

# Qt's Ctrl is the Command key of a Mac, where Control with a click is a right click.
_ON_A_MAC = {"Ctrl": "⌘", "Enter": "Return", "Backspace": "Delete"}


def key_name(name: str) -> str:
    """The name on this system of the key that a PC calls `name`: on a Mac, "Ctrl" gives "⌘"."""
    return _ON_A_MAC.get(name, name) if sys.platform == "darwin" else name

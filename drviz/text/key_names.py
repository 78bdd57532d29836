"""What the keys that hints mention are called on this system's keyboard."""

import sys

# Qt's Ctrl is the Command key of a Mac, where Control with a click is a right click.
_ON_A_MAC = {"Ctrl": "⌘", "Enter": "Return", "Backspace": "Delete"}


def key_name(name: str) -> str:
    return _ON_A_MAC.get(name, name) if sys.platform == "darwin" else name

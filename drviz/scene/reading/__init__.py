"""From files and dicts to scenes."""

"""The gallery, lessons and presenting."""

"""The part of a set that is in view, as facets and edges."""

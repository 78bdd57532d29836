"""Painting shapes, and writing them as pictures, films, tables and web pages."""

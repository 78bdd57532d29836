"""Whole pictures for export."""

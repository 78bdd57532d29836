"""Sets that are not convex. A point may have several nearest points in one, and its projection can jump."""

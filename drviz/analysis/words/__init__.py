"""Text about a run: the problem's statement, the paper's results checked on it, and the report."""

"""What every package uses: errors, limits, tolerances, caches, time budgets and safe writing of files."""

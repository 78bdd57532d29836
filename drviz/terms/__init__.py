"""The sets and functions of a problem. Each kind has its mathematics and a `Kind` that describes it."""

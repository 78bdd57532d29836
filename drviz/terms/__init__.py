"""The sets and functions of a problem. Each kind has its mathematics beside the record that describes it."""

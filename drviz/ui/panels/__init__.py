"""The plots and the theory."""

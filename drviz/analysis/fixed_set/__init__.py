"""The fixed set W̄."""

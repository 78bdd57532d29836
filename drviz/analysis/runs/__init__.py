"""What runs measure."""

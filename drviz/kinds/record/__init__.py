"""The parts of which the record of a kind is made."""

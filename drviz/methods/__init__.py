"""The Douglas–Rachford iteration and its relatives."""

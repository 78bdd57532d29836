"""Numbers, arrays, inequalities and data files, as people write them."""

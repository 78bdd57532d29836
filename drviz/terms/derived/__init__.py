"""Terms made from other terms: conjugates, images under a constraint, products and intersections."""

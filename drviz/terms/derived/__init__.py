"""Terms made from other terms: conjugates, and images under a constraint."""

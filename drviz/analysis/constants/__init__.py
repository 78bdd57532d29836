"""Subtransversality moduli S, and error-bound constants H with dist(w, W̄) ≤ H·‖(I − F)w‖."""

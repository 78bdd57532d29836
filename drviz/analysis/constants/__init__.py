"""Subtransversality moduli S, and error-bound constants H with dist(w, W̄) ≤ H·‖(I − F)w‖.

W̄ is the set of fixed points of the Douglas–Rachford step F.
"""

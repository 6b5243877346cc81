"""Periodic graphs without positions: their pieces, loops, planarity and symmetry."""

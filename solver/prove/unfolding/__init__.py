"""Finds what `solver.kernel.unfolding` checks."""

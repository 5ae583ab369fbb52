"""Finds what `solver.kernel.decomposition` checks."""

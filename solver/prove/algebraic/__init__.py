"""Finds what `solver.kernel.algebraic` checks."""

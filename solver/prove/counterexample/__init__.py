"""Finds what `solver.kernel.counterexample` checks."""

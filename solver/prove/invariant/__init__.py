"""Finds what `solver.kernel.invariant` checks."""

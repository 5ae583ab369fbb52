"""Finds the recurrences and antidifferences that `solver.kernel.sums` checks."""

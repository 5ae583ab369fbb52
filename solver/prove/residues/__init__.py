"""Finds the orders and differential equations that `solver.kernel.residues` checks."""

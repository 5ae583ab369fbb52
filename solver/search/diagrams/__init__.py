"""Finds the smallest counterexample to any map claim, on all the paths of one n at once."""

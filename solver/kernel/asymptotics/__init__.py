"""Asymptotic laws, from the singularities of a checked generating function."""

"""Finds a bijection from the definitions of its two sides alone."""

"""Bounded checks, and the search for counterexamples."""

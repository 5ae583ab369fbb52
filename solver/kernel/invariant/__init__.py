"""Proofs of rewriting maps: a set of states that no path leaves, none with a fault."""

"""Proofs by exact generating functions."""

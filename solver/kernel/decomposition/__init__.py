"""Proofs of any map: both sides are taken apart in the same way, each exactly once."""

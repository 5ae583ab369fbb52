"""Proofs of two-variable recurrences, by induction on the last step."""

"""Proofs of closed forms, sums and convolutions, by a recurrence that both sides obey."""

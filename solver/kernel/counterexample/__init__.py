"""Refutations: a path that is replayed, or counts that are compared again."""

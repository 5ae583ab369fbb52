"""Families, paths, maps, claims and verdicts. Nothing here imports the rest of lacepath."""

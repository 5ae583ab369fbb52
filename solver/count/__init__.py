"""Counting paths with solvers: whole-path enumeration and transfer between slices."""

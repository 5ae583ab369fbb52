"""Exact series and algebraic functions. The kernel trusts this package."""

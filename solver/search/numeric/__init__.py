"""A second opinion on formulas, in plain numbers.

It shares no code with the symbolic evaluators. It starts from the formula as it was written, and
calls helpers as a programming language would, so it also confirms their substitution.
"""

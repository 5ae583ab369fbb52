"""Limits on input. docs/format.md lists them, and a test keeps the two in step."""

import sys

FILE_BYTES = 2_000_000
BFILE_BYTES = 200_000_000
FORMULA_CHARACTERS = 60_000
NESTING = 100
EXPONENT = 10_000
NUMBER_DIGITS = 10_000
STEP_SIZE = 1_000
STEPS = 200
COLOURS = 10_000
POSITION = 1_000_000
STATES = 1_000_000
PATTERN_STEPS = 200


def allow_deep_formulas() -> None:
    """Each level of a formula, and of the helpers that it calls, takes several Python frames."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 60 * NESTING))

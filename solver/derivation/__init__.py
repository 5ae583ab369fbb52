"""Finding formulas for a family. Each is guessed, written as a claim, and then proved."""

"""Translates formulas, as people type them, into canonical text. Nothing here is trusted.

Text passes through `prose` (prefixes and signatures), `tokens`, `clauses`, `words` (names and
implicit products), `grammar` and `resolve`. `series`, `terms` and `cells` then say what the clauses
mean, and `canonical` spells that out. Three rules hold throughout:

- Each character is part of a token, or is recorded in `Source` as ignored.
- Where two readings are plausible, the error shows both. `doubts` lists those within an expression.
- Helpers are only given their parameters here. The trusted reader substitutes them.
"""

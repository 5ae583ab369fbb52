"""Formulas as people type them.

Text passes through `prose` (prefixes and signatures), `tokens`, `clauses`, `words` (names and
implicit products), `grammar` and `resolve`. `series`, `terms` and `cells` then say what the
clauses mean. Nothing is ever evaluated as code.
"""

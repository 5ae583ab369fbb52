"""Canonical formulas: one spelling for each thing, stated ranges, and no free names.

`grammar` parses the text, and `read` checks its names and substitutes its helpers. This is the
only formula reader that a certificate rests on.
"""

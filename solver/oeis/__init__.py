"""OEIS entries as claims, and the listed terms of the sequences that they cite. Not trusted."""

"""The model as CNF and as SMT, with one named function for each rule."""

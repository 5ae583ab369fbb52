"""Reading TOML, formulas and b-files into the model."""

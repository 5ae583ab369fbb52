"""Multiple binomial sums as constant terms of rational functions (Bostan, Lairez and Salvy)."""

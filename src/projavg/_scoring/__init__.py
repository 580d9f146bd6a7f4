"""District statistics: formulas, and the sums and shapes they are made from."""

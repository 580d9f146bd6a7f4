"""District statistics, and the sums and shapes that they are made from."""

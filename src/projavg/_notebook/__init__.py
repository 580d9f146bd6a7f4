"""The public functions around the method, for maps held as data frames."""

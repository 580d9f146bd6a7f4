"""Maps, to the precinct table."""

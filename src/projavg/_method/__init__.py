"""The method: plans and district values in, precinct numbers out. Start at `projective.py`."""

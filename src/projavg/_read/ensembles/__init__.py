"""Ensembles, to the plan matrix."""

"""The mathematics: arrays in, arrays out. Start at `definitions.py`, the plain version."""

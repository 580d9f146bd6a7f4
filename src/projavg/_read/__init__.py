"""From users' files to the internal form. No other layer knows a file format."""

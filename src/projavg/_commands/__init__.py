"""The `projavg` command."""

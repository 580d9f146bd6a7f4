"""A study's statistics and plans through the method: a module for each stage."""

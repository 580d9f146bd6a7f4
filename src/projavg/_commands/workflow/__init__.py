"""What the Snakefile needs besides its rules. Light to import."""

"""Settings and study files. Light to import: the Snakefile loads this on every run."""

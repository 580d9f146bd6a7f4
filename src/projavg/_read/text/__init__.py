"""Bytes to text, JSON and tables."""

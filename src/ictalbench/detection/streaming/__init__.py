"""Runs a detector on samples as they arrive."""

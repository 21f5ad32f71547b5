"""Scores detected events against a reference."""

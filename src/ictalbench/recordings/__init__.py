"""Reads one file into a `Recording`: its samples, channels and events."""

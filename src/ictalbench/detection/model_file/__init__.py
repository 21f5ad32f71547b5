"""Stores a detector, and opens one without running code from it."""

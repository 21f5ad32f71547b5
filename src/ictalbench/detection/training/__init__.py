"""Trains a detector."""

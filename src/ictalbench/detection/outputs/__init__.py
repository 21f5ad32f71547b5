"""What a detection is written to."""

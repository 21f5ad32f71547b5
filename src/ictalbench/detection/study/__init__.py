"""The events study: a detector on the subjects that it has not seen."""

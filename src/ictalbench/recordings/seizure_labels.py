"""Moved to `seizures`."""

from ictalbench.recordings.seizures.words import Role, role_of
from ictalbench.recordings.seizures.words import names_seizure as names_seizure


def marks_an_end(label: str) -> bool:
    return role_of(label) is Role.END

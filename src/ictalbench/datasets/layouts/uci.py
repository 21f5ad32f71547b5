"""Recognises the UCI seizure table, whose labels are numbers."""

import re
from collections.abc import Iterable

_ID = re.compile(r"X\d+\.V\d.*", re.IGNORECASE)


def seizure_label(ids: Iterable[str], labels: Iterable[str]) -> str | None:
    """'1' for that table, and None for any other data."""
    return "1" if set(labels) == set("12345") and all(map(_ID.fullmatch, ids)) else None

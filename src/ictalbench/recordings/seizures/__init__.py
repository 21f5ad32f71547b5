"""The seizure times of a recording. Every command reads them through here."""

from ictalbench.recordings.seizures.find import find_seizures, has_seizure_times, read_seizures
from ictalbench.recordings.seizures.times import EventType, SeizureTimes, merge_accounts
from ictalbench.recordings.seizures.words import names_seizure

__all__ = [
    "EventType",
    "SeizureTimes",
    "find_seizures",
    "has_seizure_times",
    "merge_accounts",
    "names_seizure",
    "read_seizures",
]

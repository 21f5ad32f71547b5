"""Subjects that show in the names of files and folders."""

import re
from collections.abc import Sequence

from ictalbench.datasets.layouts.chbmit import same_patient
from ictalbench.recordings.notes import Notes

SUBJECT = re.compile(
    r"sub-[a-z\d]+|(?:sub|subj|subject|pat|patient|participant|chb|pn)[-_ ]?\d+", re.IGNORECASE
)
#: Too short to be trusted in a file's name: S001.txt is a segment of Bonn.
SUBJECT_FOLDER = re.compile(rf"{SUBJECT.pattern}|p[-_ ]?\d+|s[-_ ]?\d\d+", re.IGNORECASE)


def subject_in(parts: Sequence[str]) -> str | None:
    """A name such as 'patient3' that opens a part of a file's path, or a folder such as 'P3'."""
    matches = [match[0] for part in parts if (match := SUBJECT.match(part))]
    return next(iter(matches or filter(SUBJECT_FOLDER.fullmatch, parts[:-1])), None)


def as_subjects(names: Sequence[str], notes: Notes) -> list[str]:
    """'patient1' and 'Patient_01' are one subject: to part them would leak across folds."""
    notes.add(f"Subjects were taken from the names of files or folders, such as {names[0]}.")
    first: dict[str, str] = {}
    subjects = []
    for name in (same_patient(name, notes) for name in names):
        subjects.append(first.setdefault(re.sub(r"[-_ ]|(?<!\d)0+(?=\d)", "", name.lower()), name))
        if subjects[-1] != name:
            notes.add("Spellings of one subject were merged.", f"{name} as {subjects[-1]}")
    return subjects

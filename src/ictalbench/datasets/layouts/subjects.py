"""Subjects that show in the names of files and folders."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from ictalbench.datasets.layouts.name_words import names_class, names_split
from ictalbench.recordings.notes import Notes

SUBJECT = re.compile(
    r"sub-[a-z\d]+|(?:sub|subj|subject|pat|patient|participant|volunteer|chb|pn|dog|rat|mouse)"
    # Temple University's files are called PATIENT_s001_t000.
    r"[-_ ]?\d+|[a-z\d]+(?=_s\d{3}_t\d{3})",
    re.IGNORECASE,
)
#: Too short to be trusted in a file's name: S001.txt is a segment of Bonn.
SUBJECT_FOLDER = re.compile(rf"{SUBJECT.pattern}|p[-_ ]?\d+|s[-_ ]?\d\d+", re.IGNORECASE)


def same_patient(case: str, notes: Notes) -> str:
    """The patient of a case of CHB-MIT: chb21 is a later recording of chb01."""
    if case.lower() != "chb21":
        return case
    notes.add("chb21 and chb01 are one patient, and count as one subject.")
    return "chb01"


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


def subjects_of_recordings(names: Sequence[PurePosixPath], notes: Notes) -> Sequence[str | None]:
    """From BIDS's names, or names such as patient3, or else the folders that tell them apart."""
    entities = [re.match(r"sub-([^_.]+)", name.name, re.IGNORECASE) for name in names]
    if all(entities):
        return [f"sub-{same_patient(entity[1], notes)}" for entity in entities if entity]
    named = [subject for name in names if (subject := subject_in(name.parts))]
    if len(named) == len(names):
        return as_subjects(named, notes)
    for level in range(min(len(name.parts) for name in names) - 1):
        folders = {name.parts[level] for name in names}
        # train/ and test/, or seizure/ and normal/, may well hold the same patients.
        if len(folders) > 1 and not any(names_split(f) or names_class(f) for f in folders):
            notes.add("Each folder of recordings is taken to be one subject.")
            return [same_patient(name.parts[level], notes) for name in names]
    return [None] * len(names)

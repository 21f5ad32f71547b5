"""BIDS, and loose recordings with an events file beside them or EDF+ annotations inside."""

import re
from pathlib import Path, PurePosixPath

from ictalbench.datasets.layouts.annotated import AnnotatedRecording
from ictalbench.datasets.layouts.chbmit import same_patient
from ictalbench.datasets.layouts.folders import names_split
from ictalbench.datasets.layouts.subjects import as_subjects, subject_in
from ictalbench.datasets.layouts.tree import Tree
from ictalbench.errors import DataError
from ictalbench.recordings.edf import open_edf
from ictalbench.recordings.events import join_markers, read_events_file
from ictalbench.recordings.listing import EDF_SUFFIXES, EVENTS_END, events_name
from ictalbench.recordings.notes import Notes, quoted
from ictalbench.recordings.options import ReadOptions
from ictalbench.recordings.seizure_labels import names_seizure
from ictalbench.recordings.source import Event

_RECORDING = re.compile(r"sub-[^_]+_(?:.*_)?i?eeg\.(edf|bdf|vhdr|set|mefd|nwb)", re.IGNORECASE)
_NOT_RAW = {"derivatives", "sourcedata", "code"}
_MISNAMED_ENDS = (".tsv", *(f"{mark}events.{kind}" for mark in "_-." for kind in ("tsv", "csv")))


def is_bids_recording(name: PurePosixPath) -> bool:
    return _RECORDING.fullmatch(name.name) is not None


def marks_bids(name: PurePosixPath) -> bool:
    """A file keeps its BIDS name when it is copied to a class folder, so its folder counts too."""
    return is_bids_recording(name) and name.parent.name.lower() in ("eeg", "ieeg")


def bids_recordings(tree: Tree, options: ReadOptions, notes: Notes) -> list[AnnotatedRecording]:
    """Each raw `sub-*_eeg.edf`, with the subject that its name gives."""
    names = []
    for name in filter(is_bids_recording, tree.files):
        if _NOT_RAW.intersection(name.parts):
            notes.add("Recordings that are not BIDS raw data were passed over.", name)
        elif name.suffix.lower() not in EDF_SUFFIXES:
            raise DataError(f"{tree.files[name]}: of BIDS's formats, only EDF and BDF are read.")
        else:
            names.append(name)
    return _with_events(tree, names, options, notes)


def loose_recordings(tree: Tree, options: ReadOptions, notes: Notes) -> list[AnnotatedRecording]:
    """Every EDF and BDF file. Subjects come from names such as patient3, or else from folders."""
    names = [name for name in tree.files if name.suffix.lower() in EDF_SUFFIXES]
    return _with_events(tree, names, options, notes)


def _with_events(
    tree: Tree, names: list[PurePosixPath], options: ReadOptions, notes: Notes
) -> list[AnnotatedRecording]:
    unused = {str(n).lower(): n for n in tree.files if n.name.lower().endswith(EVENTS_END)}
    by_lower_name = {str(name).lower(): path for name, path in tree.files.items()}
    events_files = dict(unused)
    recordings = []
    for name, subject in zip(names, _subjects(names, notes), strict=True):
        key = str(events_name(name)).lower()
        unused.pop(key, None)
        if sidecar := events_files.get(key):
            found = read_events_file(
                tree.files[sidecar], encoding=options.encoding, decimal=options.decimal
            )
            notes.extend(found.notes, sidecar.name)
            events = found.events
        else:
            _refuse_misnamed_events(name, by_lower_name)
            events = _own_seizures(tree.files[name], notes)
        events_path = Path(sidecar) if sidecar else None
        recordings.append(
            AnnotatedRecording(tree.files[name], Path(name), subject, events, events_path)
        )
    for name in unused.values():
        notes.add("Event files that match no recording were passed over.", name)
    return recordings


def _refuse_misnamed_events(recording: PurePosixPath, files: dict[str, Path]) -> None:
    """Its seizures would otherwise count as background."""
    expected = events_name(recording)
    for stem in (str(expected).removesuffix(EVENTS_END), recording.with_suffix("")):
        for end in _MISNAMED_ENDS:
            if path := files.get(f"{stem}{end}".lower()):
                raise DataError(
                    f"{path}: seems to list the events of {recording.name}. If so, name it "
                    f"{expected.name}; if not, move it away."
                )


def _own_seizures(path: Path, notes: Notes) -> list[Event]:
    annotations = open_edf(path).read_events()
    seizures = join_markers(path, [event for event in annotations if event.is_seizure])
    if seizures:
        notes.add("With no events file, seizures were taken from EDF+ annotations.", path.name)
    else:
        notes.add("With no events file, a recording is taken to have no seizure.", path.name)
    for event in annotations:
        if not event.is_seizure:
            notes.add("EDF+ annotations that name no seizure were ignored.", quoted(event.label))
    return seizures


def _subjects(names: list[PurePosixPath], notes: Notes) -> list[str | None]:
    entities = [re.match(r"sub-([^_.]+)", name.name, re.IGNORECASE) for name in names]
    if all(entities):
        return [f"sub-{same_patient(entity[1], notes)}" for entity in entities if entity]
    named = [subject for name in names if (subject := subject_in(name.parts))]
    if len(named) == len(names):
        return list(as_subjects(named, notes))
    for level in range(min(len(name.parts) for name in names) - 1):
        folders = {name.parts[level] for name in names}
        # train/ and test/, or seizure/ and normal/, may well hold the same patients.
        if len(folders) > 1 and not any(names_split(f) or names_seizure(f) for f in folders):
            notes.add("Each folder of recordings is taken to be one subject.")
            return [same_patient(name.parts[level], notes) for name in names]
    return [None] * len(names)

"""Finding out how a data set is laid out, and opening it."""

import atexit
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from ictalbench.datasets.layouts.annotated import AnnotatedRecording, note_seizures_outside
from ictalbench.datasets.layouts.bids import (
    bids_recordings,
    loose_recordings,
    marks_bids,
)
from ictalbench.datasets.layouts.chbmit import chbmit_recordings, is_chbmit_summary
from ictalbench.datasets.layouts.column_names import label_names
from ictalbench.datasets.layouts.conform import Montage
from ictalbench.datasets.layouts.folders import class_items, names_class, note_unread
from ictalbench.datasets.layouts.labelled import Item, labelled_segments, survey_files
from ictalbench.datasets.layouts.manifest import manifest_items
from ictalbench.datasets.layouts.manifest_paths import find_manifests
from ictalbench.datasets.layouts.runs import Runs, survey_runs
from ictalbench.datasets.layouts.siena import is_siena_list, siena_recordings
from ictalbench.datasets.layouts.subjects import subject_in
from ictalbench.datasets.layouts.table import find_segment_table, table_items
from ictalbench.datasets.layouts.tree import Tree
from ictalbench.datasets.layouts.windows import Windows
from ictalbench.datasets.model import NOT_ANNOTATED, About, Segment, SegmentStream
from ictalbench.datasets.options import DEFAULT_WINDOW_SECONDS, DatasetOptions, dataset_options
from ictalbench.errors import DataError, UnsupportedError
from ictalbench.recordings.edf import open_edf
from ictalbench.recordings.limits import MAX_VALUES
from ictalbench.recordings.listing import EDF_SUFFIXES, TABLE_SUFFIXES, events_name, is_data_file
from ictalbench.recordings.notes import Notes, some, storable
from ictalbench.recordings.options import ReadOptions
from ictalbench.recordings.read import open_source
from ictalbench.recordings.seizure_labels import marks_an_end

UNLABELLED = "unlabelled"
#: Each layout of long recordings: the file that marks it, and its reader.
_ANNOTATED = {
    "bids": (marks_bids, bids_recordings),
    "chbmit": (is_chbmit_summary, chbmit_recordings),
    "siena": (is_siena_list, siena_recordings),
}
_LAYOUT_WORDS = {
    "bids": "BIDS recordings with their seizure times",
    "chbmit": "PhysioNet's layout of CHB-MIT",
    "siena": "PhysioNet's layout of Siena",
    "edf": "EDF recordings with their seizure times",
}

Labelled = tuple[Montage, Iterator[Segment]]
Opened = Labelled | Runs


def open_path(path: str | Path, *, name: str | None = None, **settings: Any) -> SegmentStream:
    """Open a folder, zip, manifest, table or single file as a stream of segments."""
    options = dataset_options(**settings)
    path, notes = Path(path), Notes()
    tree = Tree(path, notes)
    name = name or storable(path.resolve().name if path.is_dir() else path.stem)
    with tree.reading():
        opened = _open(tree, options, notes)
        windows = Windows(tree.root, opened) if isinstance(opened, Runs) else None

    lines = notes.lines()

    def read(segments: Iterator[Segment]) -> Iterator[Segment]:
        with tree.reading():
            yield from segments
        lines[:] = notes.lines()

    if isinstance(opened, Runs):
        assert windows
        montage, segments, about = opened.montage, windows.read(), windows.about
    else:
        montage, segments = opened
        about = About(intracranial=options.intracranial, window_seconds=options.window_seconds)
    rate, channels = montage.sampling_rate, montage.channels
    stream = SegmentStream(name, rate, channels, read(segments), lines, about=about)
    if windows:
        stream.select = lambda ids: read(windows.read(ids))
    return stream


def runs_at(path: Path, **settings: Any) -> Runs:
    """The recordings that `open_path` cuts into windows. A zip stays unpacked until Python ends."""
    options, notes = dataset_options(**settings), Notes()
    tree = Tree(path, notes)
    atexit.register(Tree.close, tree)
    with tree.reading():
        opened = _open(tree, options, notes)
    if not isinstance(opened, Runs):
        raise UnsupportedError(NOT_ANNOTATED)
    return opened


def annotated_recordings(
    path: str | Path, *, encoding: str | None = None, notes: list[str] | None = None
) -> list[AnnotatedRecording]:
    """The recordings of a BIDS, CHB-MIT or Siena folder, or loose EDF files, with their seizures.

    What was assumed or repaired is appended to `notes`. A zip stays unpacked until Python ends.
    """
    found = Notes()
    tree = Tree(Path(path), found)
    atexit.register(Tree.close, tree)
    with tree.reading():
        layout = _marked_layout(tree) or "edf"
        recordings = _recordings(tree, layout, ReadOptions(encoding=encoding), found)
        for recording in recordings:
            trace = open_edf(recording.path).traces[0]
            note_seizures_outside(recording, trace.n_samples / (trace.rate or 1), found)
    if notes is not None:
        notes += found.lines()
    return recordings


def _open(tree: Tree, options: DatasetOptions, notes: Notes) -> Opened:
    """Try the layouts in turn, from the most explicit to the least."""
    layout = options.layout
    names = list(tree.files)[:1] if tree.is_single_file else list(filter(is_data_file, tree.files))
    if not names and not _marked_layout(tree):
        held = f"only {some(tree.files, 3)}" if tree.files else "no files"
        raise DataError(f"{tree.root}: holds no signal in a format that can be read: {held}.")
    if layout in (None, "manifest") and (opened := _open_manifest(tree, options, notes)):
        return opened
    if layout is None:
        layout = _marked_layout(tree)
    if layout is None and (options.seizure_free or _has_seizure_times(tree, names, notes)):
        layout = "edf"
    if layout in (*_ANNOTATED, "edf"):
        notes.add(f"Read as {_LAYOUT_WORDS[layout or '']}.")
        recordings = _recordings(tree, layout or "", options, notes)
        if not (options.seizure_free or any(recording.events for recording in recordings)):
            notes.add("No recording has a seizure, so every window is background.")
        return survey_runs(tree.root, recordings, options, notes)
    if layout in (None, "table", "file") and len(names) == 1:
        note_unread(tree, names, notes)
        return _open_one_file(tree, names[0], options, notes)
    if layout in (None, "folders"):
        notes.add("Read as one folder for each class.")
        return _open_items(tree, class_items(tree, options, notes), options, notes)
    raise DataError(f"{tree.root}: does not have the layout '{layout}'.")


def _marked_layout(tree: Tree) -> str | None:
    if tree.is_single_file and len(tree.files) == 1:
        return None
    marked = (layout for layout, (marks, _) in _ANNOTATED.items() if any(map(marks, tree.files)))
    return next(marked, None)


def _has_seizure_times(tree: Tree, names: list[PurePosixPath], notes: Notes) -> bool:
    """Whether EDF files have events beside them or, unless they are in class folders, inside."""
    recordings = [name for name in names if name.suffix.lower() in EDF_SUFFIXES]
    present = {str(name).lower() for name in tree.files}
    if any(str(events_name(name)).lower() in present for name in recordings):
        return True
    annotated = any(
        event.is_seizure and (event.duration > 0 or marks_an_end(event.label))
        for name in recordings
        for event in open_edf(tree.files[name]).read_events()
    )
    folders = Counter(part for name in recordings for part in set(name.parent.parts))
    dividing = [part for part, count in folders.items() if count < len(recordings)]
    by_subject = all(subject_in(name.parts) for name in recordings)
    if not dividing or (by_subject and not any(map(names_class, dividing))):
        return annotated
    if annotated:
        notes.add(
            "The folders give the labels, and the seizure times inside the EDF+ files are not "
            "used. To use them instead, set `layout` to edf."
        )
    return False


def _recordings(
    tree: Tree, layout: str, options: ReadOptions, notes: Notes
) -> list[AnnotatedRecording]:
    read = _ANNOTATED[layout][1] if layout in _ANNOTATED else loose_recordings
    if not (recordings := read(tree, options, notes)):
        raise DataError(f"{tree.root}: holds no EDF or BDF recording for the layout '{layout}'.")
    return recordings


def _open_manifest(tree: Tree, options: ReadOptions, notes: Notes) -> Opened | None:
    """Use the manifest among the uppermost files, if there is one."""
    found = find_manifests(tree.files, options)
    if _marked_layout(tree) and not options.layout:  # BIDS's scans.tsv lists files too
        found = {name: t for name, t in found.items() if t.column(label_names(options)) is not None}
    if len(found) > 1:
        raise DataError(f"{tree.root}: has several manifests: {some(found)}. Give the path of one.")
    for name, table in found.items():
        return _open_items(tree, manifest_items(tree, name, table, options, notes), options, notes)
    return None


def _open_items(tree: Tree, items: list[Item], options: ReadOptions, notes: Notes) -> Opened:
    montage = survey_files(tree.root, items, options, notes)
    return montage, labelled_segments(tree.root, items, montage, options, notes)


def _open_one_file(tree: Tree, name: PurePosixPath, options: ReadOptions, notes: Notes) -> Opened:
    path = tree.files[name]
    may_be_table = options.layout != "file" and name.suffix.lower() in TABLE_SUFFIXES
    if may_be_table and (table := find_segment_table(path, options)):
        notes.add("Read as one table with a row for each segment.")
        montage, items = table_items(table, str(name), options, notes)
        return montage, labelled_segments(path, items, montage, options, notes)
    if options.layout == "table" or options.label_column:
        raise DataError(f"{path}: no header has the column '{options.label_column or 'label'}'.")
    source = open_source(path, options)
    notes.add(f"One signal with no label or seizure times: it is called '{UNLABELLED}'.")
    if sum(trace.n_samples for trace in source.traces) > MAX_VALUES:
        options = replace(options, window_seconds=options.window_seconds or DEFAULT_WINDOW_SECONDS)
    return _open_items(
        tree, [Item(str(name), UNLABELLED, str(name), lambda: source)], options, notes
    )

"""Which files of a folder may be data, judged by their names. The Snakefile imports this."""

import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePath, PurePosixPath

from ictalbench.errors import DataError
from ictalbench.recordings.notes import Notes

EDF_SUFFIXES = (".edf", ".bdf")
TEXT_SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".asc", ".ascii")
TABLE_SUFFIXES = (*TEXT_SUFFIXES, ".xlsx")
SIGNAL_SUFFIXES = (*EDF_SUFFIXES, *TABLE_SUFFIXES, ".npy", ".mat")
#: Formats that hold EEG, and are not read.
FOREIGN_SUFFIXES = (".set", ".vhdr", ".eeg", ".fif", ".gdf", ".cnt", ".trc", ".nwb", ".npz", ".xls")
EVENTS_END = "_events.tsv"

_SYSTEM_FILE = re.compile(
    r"\..*|~\$.*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini", re.IGNORECASE | re.DOTALL
)
_PAPERWORK = re.compile(
    r"(?:.*[\W_])?(?:read[\W_]?me|liesmich|lisez[\W_]?moi|l[eé]ame|leeme|licen[cs]e|notes?)"
    r"(?:[\W_].*)?|copying|info|about|description|changelog|changes|citation|authors|requirements"
    r"|(?:md5|sha\d+|check)sums?|.*_events",
    re.IGNORECASE,
)
#: What shows that a folder of this name is ours, wherever it lies.
_OWN_FOLDERS = {"results": ("report.html", "cache/datasets"), "config": ("config.yaml", "studies")}


def is_system_file(name: str) -> bool:
    return _SYSTEM_FILE.fullmatch(name) is not None


def is_data_file(name: PurePath) -> bool:
    """Whether the file may hold a signal or a table."""
    return name.suffix.lower() in SIGNAL_SUFFIXES and not _PAPERWORK.fullmatch(name.stem)


def is_zip(path: PurePath) -> bool:
    return path.suffix.lower() == ".zip"


def events_name(recording: PurePosixPath) -> PurePosixPath:
    """Where the events of a recording are, by BIDS's rule."""
    stem = re.sub(r"_i?eeg$", "", recording.stem, flags=re.IGNORECASE)
    return recording.with_name(stem + EVENTS_END)


def events_beside(path: Path) -> Path | None:
    """The events file of an EDF file that is given alone."""
    if path.suffix.lower() not in EDF_SUFFIXES:
        return None
    wanted = events_name(PurePosixPath(path.name)).name.lower()
    siblings = (other for other in path.parent.glob("*") if other.name.lower() == wanted)
    return min(siblings, default=None)


def files_under(folder: Path, notes: Notes | None = None) -> list[Path]:
    """The files at any depth, sorted and through links, but for system files and our own output."""
    return list(_walk(folder, folder, notes or Notes(), ()))


def _walk(root: Path, folder: Path, notes: Notes, above: tuple[Path, ...]) -> Iterator[Path]:
    real = folder.resolve()
    if any(passed.is_relative_to(real) for passed in above):
        notes.add("Links that lead in a circle were not followed.", folder.relative_to(root))
        return
    try:
        with os.scandir(folder) as entries:
            found = sorted((entry.name, entry.is_dir()) for entry in entries)
    except OSError as error:
        raise DataError(f"{error.filename}: cannot be read: {error.strerror}.") from error
    for name, is_folder in found:
        path = folder / name
        if is_system_file(name):
            notes.add("Hidden and system files were passed over.", path.relative_to(root))
        elif not is_folder:
            yield path
        elif _is_for_work(path):
            notes.add("Working folders are not data, and were passed over.", path.relative_to(root))
        else:
            yield from _walk(root, path, notes, (*above, real))


def _is_for_work(folder: Path) -> bool:
    """A data folder may be the working folder too, or hold it."""
    marks = ["pyvenv.cfg"]
    if folder.name in _OWN_FOLDERS:
        if folder.parent.samefile("."):
            return True
        marks += ["../.snakemake", *_OWN_FOLDERS[folder.name]]
    return any(os.path.lexists(folder / mark) for mark in marks)

"""The files beside and above a recording that describe it. The Snakefile imports this."""

import os
import re
import time
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from ictalbench.errors import DataError
from ictalbench.recordings.listing import COMPANIONS, data_files, format_of, stem_of

_TEMPLE_SUFFIXES = (".csv_bi", ".tse_bi", ".tse")
_DESCRIPTIONS = ("channels.tsv", "events.json")
_BIDS_TABLES = ("channels", "electrodes", "scans", "physio", "stim", "scores")
#: A header of times, or a row of two times and a word.
_LISTS_TIMES = re.compile(
    rb"^[^\n]*(?:onset|start)[^\n]*(?:duration|end|stop|offset)"
    rb"|^[\d.:]+[\t,; ]+[\d.:]+[\t,; ]+(?!nan|n/a)[a-z]{2}",
    re.IGNORECASE | re.MULTILINE,
)
_MOST_EVENT_BYTES = 20_000
#: A folder's time is too coarse to show a change made this soon after the last.
_SETTLED_SECONDS = 3


def beside(path: Path, name: str) -> Path | None:
    """The file of this name, in any case, in the folder of `path`."""
    key, found = next(_names(path.parent, name.lower()), ("", ""))
    return path.parent / found if key == name.lower() else None


def sidecar(recording: Path, kind: str) -> Path | None:
    """The recording's own file of a kind such as 'events.tsv', or else the one it inherits."""
    if own := beside(recording, f"{stem_of(recording)}_{kind}"):
        return own
    entities = set(stem_of(recording).lower().split("_"))
    if not any(entity.startswith("sub-") for entity in entities):
        return None
    for folder in _levels(recording):
        applicable = {}
        for key, name in _names(folder):
            if f"_{key}".endswith(f"_{kind}") and entities.issuperset(key.split("_")[:-1]):
                applicable[name] = key.count("_")
        closest = [name for name, count in applicable.items() if count == max(applicable.values())]
        if len(closest) > 1:
            raise DataError(f"{recording}: both {closest[0]} and {closest[1]} apply. Keep one.")
        if closest:
            return folder / closest[0]
    return None


def events_file(recording: Path) -> Path | None:
    """The file with the recording's events, by the rules of BIDS or of Temple University."""
    if found := sidecar(recording, "events.tsv"):
        return found
    for suffix in _TEMPLE_SUFFIXES:
        if found := beside(recording, recording.stem + suffix):
            return found
    found = beside(recording, recording.stem + ".csv")
    return found if found and b"start_time,stop_time" in _head(found) else None


def stray_events(recording: Path) -> Path | None:
    """A file that is named after the recording and seems to list times, under no known rule."""
    stem = stem_of(recording).lower()
    for key, name in _names(recording.parent, stem):
        if not key.endswith((".tsv", ".csv", ".txt")):
            continue
        rest, path = key[len(stem) : -4], recording.parent / name
        if re.fullmatch(r"(?:_i?eeg)?[_.-](?:events?|annotations?|seizures?)", rest):
            return path
        is_anothers = rest.endswith(("_events", *_BIDS_TABLES))
        if re.fullmatch(r"(?:[_.-][a-z]\w*)?", rest) and not is_anothers:
            head = _head(path)
            if len(head) < _MOST_EVENT_BYTES and 0 < len(_LISTS_TIMES.findall(head)) < 100:
                return path
    return None


def files_of(recording: Path) -> list[Path]:
    """Every other file that is used in reading one recording."""
    if recording.is_dir():
        found: list[Path | None] = [path for path in sorted(recording.rglob("*")) if path.is_file()]
    else:
        suffixes = COMPANIONS.get(recording.suffix.lower(), ())
        found = [beside(recording, recording.stem + suffix) for suffix in suffixes]
    if format_of(recording) == ".fif":
        parts = [recording.parent / name for _, name in _names(recording.parent)]
        parts = [part for part in parts if part.suffix == ".fif"]
        found += [part for part in parts if part not in data_files([recording, part])]
    found += [events_file(recording), *(sidecar(recording, kind) for kind in _DESCRIPTIONS)]
    return [path for path in found if path]


def _levels(recording: Path) -> list[Path]:
    """The recording's folder, and those above it as far as the root of its BIDS data set."""
    above = list(Path(os.path.normpath(recording.absolute())).parents)
    depth = next((n for n, folder in enumerate(above[:3]) if folder.name.startswith("sub-")), -1)
    # Relative paths stay relative, so that callers can match them with their own.
    steps = (recording.parent.joinpath(*[".."] * n) for n in range(depth + 2))
    return [Path(os.path.normpath(folder)) for folder in steps]


def _names(folder: Path, start: str = "") -> Iterator[tuple[str, str]]:
    """(in lower case, as it is) for each name in the folder that has this start."""
    try:
        changed = folder.stat().st_ctime
        # Each recording of a folder asks, so its listing is kept.
        listing = _listing if time.time() - changed > _SETTLED_SECONDS else _listing.__wrapped__
        names = listing(folder.absolute(), changed)
    except OSError:
        return
    for at in range(bisect_left(names, (start, "")), len(names)):
        if not names[at][0].startswith(start):
            return
        yield names[at]


@lru_cache(maxsize=64)
def _listing(folder: Path, changed: float) -> list[tuple[str, str]]:
    return sorted((path.name.lower(), path.name) for path in folder.iterdir())


def _head(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_MOST_EVENT_BYTES).replace(b"\0", b"")
    except OSError:
        return b""

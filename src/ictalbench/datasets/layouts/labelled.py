"""Data sets in which each file or row has one label."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ictalbench.datasets.layouts.conform import Montage, Survey
from ictalbench.datasets.layouts.cutter import Cutter
from ictalbench.datasets.model import Segment
from ictalbench.errors import DataError
from ictalbench.recordings.limits import MAX_VALUES
from ictalbench.recordings.listing import EDF_SUFFIXES
from ictalbench.recordings.notes import Notes, quoted
from ictalbench.recordings.options import ReadOptions
from ictalbench.recordings.source import Source


@dataclass(frozen=True)
class Item:
    """A labelled signal that has not been read yet."""

    id: str
    label: str
    source: str
    open: Callable[[], Source]
    subject: str | None = None
    recording: str | None = None
    #: The rate that a manifest gives for it.
    rate: float | None = None


def one_spelling(names: Sequence[str], what: str, notes: Notes) -> list[str]:
    """Give names that differ only in case or spaces their most common spelling."""
    tidy = {name: _tidy(name) or name for name in dict.fromkeys(names)}
    chosen: dict[str, str] = {}
    for name, _ in Counter(tidy[name] for name in names).most_common():
        first = chosen.setdefault(_key(name), name)
        if first != name:
            merged = f"{quoted(name)} as {quoted(first)}"
            notes.add(f"{what} that differ only in case or spaces were merged.", merged)
    spelling = {name: chosen[_key(tidied)] for name, tidied in tidy.items()}
    return [spelling[name] for name in names]


def survey_files(place: object, items: list[Item], options: ReadOptions, notes: Notes) -> Montage:
    """Choose the rate and channels. Files that state neither are not read twice for it."""
    survey = Survey(options)
    silent = set()
    for item in items:
        suffix = item.source[item.source.rfind(".") :].lower()
        if (suffix, item.rate) in silent:
            continue
        source = item.open()
        survey.add(source)
        states_more = source.labelled or source.traces[0].rate != item.rate
        if not states_more and suffix not in EDF_SUFFIXES:
            silent.add((suffix, item.rate))
    return survey.montage(place, notes)


def labelled_segments(
    place: object, items: Iterable[Item], montage: Montage, options: ReadOptions, notes: Notes
) -> Iterator[Segment]:
    """Each item as one segment, or as windows if `window_seconds` is set."""
    seconds = options.window_seconds
    cutter = Cutter(seconds, montage.sampling_rate, notes) if seconds else None
    for item in items:
        recording = montage.open(item.open(), options)
        notes.extend(recording.notes, item.source)
        values = recording.n_samples * len(recording.channels)
        if not cutter and values > MAX_VALUES:
            raise DataError(
                f"{recording.path}: {values:,} values in one segment is above the limit of "
                f"{MAX_VALUES:,}. Set `window_seconds` to cut it."
            )
        if recording.n_samples < 2:
            raise DataError(f"{recording.path}: {item.id} has fewer than two samples.")
        signal = np.empty(0) if cutter else recording.read()
        whole = Segment(item.id, item.label, signal, item.subject, item.recording, item.source)
        yield from cutter.cut(recording, whole) if cutter else [whole]
    if cutter:
        cutter.finish(place)


def _tidy(name: str) -> str:
    text = " ".join(unicodedata.normalize("NFC", name).split())
    # A spreadsheet writes the class 1 as 1.0 or 1,00.
    return re.sub(r"^(-?\d+)[.,]0{1,2}$", r"\1", text)


def _key(name: str) -> str:
    return name.casefold().replace(" ", "").removesuffix(".")

"""Cutting recordings into labelled windows that do not overlap."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ictalbench.datasets.layouts.annotated import AnnotatedRecording, note_seizures_outside
from ictalbench.datasets.layouts.conform import Montage, Survey
from ictalbench.datasets.model import Segment
from ictalbench.errors import DataError
from ictalbench.recordings.limits import MAX_VALUES, check_limit
from ictalbench.recordings.notes import Notes, counted
from ictalbench.recordings.options import ReadOptions
from ictalbench.recordings.read import open_source
from ictalbench.recordings.recording import MissingChannelError, Recording

DEFAULT_WINDOW_SECONDS = 5.0
BACKGROUND, SEIZURE = "background", "seizure"
#: Channels times samples that are read at once.
CHUNK_VALUES = 1_000_000


class Cutter:
    """Cuts recordings on a grid from their first sample, and counts what is left out."""

    def __init__(self, seconds: float, notes: Notes) -> None:
        self._seconds = seconds
        self._notes = notes
        self._counts: Counter[str] = Counter()
        self._tail_seconds = 0.0

    def length(self, recording: Recording) -> int:
        """Samples in a window."""
        length = round(self._seconds * recording.sampling_rate)
        if length < 2:
            raise DataError(
                f"{recording.path}: a window of {self._seconds:g} s has no two samples."
            )
        check_limit(recording.path, length * len(recording.channels), MAX_VALUES, "values a window")
        return length

    def cut(
        self, recording: Recording, whole: Segment, labels: Sequence[str | None] | None = None
    ) -> Iterator[Segment]:
        """Windows with the metadata of `whole`. One whose label is None is left out."""
        length = self.length(recording)
        count, tail = divmod(recording.n_samples, length)
        self._counts["tails"] += tail > 0
        self._tail_seconds += tail / recording.sampling_rate
        if count == 0:
            self._notes.add("Recordings shorter than one window were left out.", whole.source)
        step = max(CHUNK_VALUES // (length * len(recording.channels)), 1)
        for first in range(0, count, step):
            last = min(first + step, count)
            chunk = recording.read(first * length, last * length)
            for index, window in enumerate(np.split(chunk, last - first, axis=1), first):
                label = whole.label if labels is None else labels[index]
                self._counts["straddling" if label is None else "windows"] += 1
                if label is not None:
                    yield replace(
                        whole,
                        id=f"{whole.id}#{index:05d}",
                        label=label,
                        signal=window.copy(),
                        recording=whole.recording or whole.id,
                    )

    def finish(self, place: object) -> None:
        """Note the counts, or refuse a data set that gave no window."""
        counts = self._counts
        left_out = (
            f"Left out: {counted(counts['straddling'], 'window')} across a seizure's start or end, "
            f"and {counted(counts['tails'], 'short tail')} ({self._tail_seconds:g} s in all)."
        )
        if not counts["windows"]:
            raise DataError(
                f"{place}: gives no window of {self._seconds:g} s. {left_out} "
                "Set a shorter `window_seconds`."
            )
        self._notes.add(f"Cut into {counted(counts['windows'], 'window')} of {self._seconds:g} s.")
        if counts["straddling"] or counts["tails"]:
            self._notes.add(left_out)


def annotated_windows(
    place: object, recordings: list[AnnotatedRecording], options: ReadOptions, notes: Notes
) -> tuple[Montage, Iterator[Segment]]:
    """Windows that lie wholly inside a seizure or wholly outside all of them."""
    survey = Survey(options)
    longest = 0.0
    for annotated in recordings:
        source = open_source(annotated.path, options)
        survey.add(source)
        trace = source.traces[0]
        duration = trace.n_samples / (trace.rate or options.sampling_rate or 1)
        note_seizures_outside(annotated, duration, notes)
        longest = max(longest, duration)
    montage = survey.montage(place, notes)
    seconds = options.window_seconds or min(DEFAULT_WINDOW_SECONDS, longest)
    if options.window_seconds is None and seconds < DEFAULT_WINDOW_SECONDS:
        notes.add(f"No recording lasts {DEFAULT_WINDOW_SECONDS:g} s, so windows are shorter.")

    def segments() -> Iterator[Segment]:
        cutter = Cutter(seconds, notes)
        for annotated in recordings:
            name = annotated.relative_path.as_posix()
            try:
                recording = montage.open(open_source(annotated.path, options), options)
            except MissingChannelError:
                lost = f"{name} with {counted(len(annotated.events), 'seizure')}"
                notes.add("Recordings that lack some of the channels were left out.", lost)
                continue
            notes.extend(recording.notes, annotated.relative_path.name)
            labels = _window_labels(annotated, recording, cutter.length(recording), notes)
            whole = Segment(name, BACKGROUND, np.empty(0), annotated.subject, name, name)
            yield from cutter.cut(recording, whole, labels)
        cutter.finish(place)

    return montage, segments()


def _window_labels(
    annotated: AnnotatedRecording, recording: Recording, length: int, notes: Notes
) -> list[str | None]:
    starts = np.arange(recording.n_samples // length) * length
    covered = np.zeros(len(starts))
    reached = 0.0
    for event in sorted(annotated.events, key=lambda event: event.onset):
        if event.duration == 0:
            raise DataError(
                f"{annotated.path}: the seizure at {event.onset:g} s has no duration, so windows "
                "cannot be labelled. Give its duration in an _events.tsv file."
            )
        first, last = np.rint(np.array([event.onset, event.end]) * recording.sampling_rate)
        inside = (starts >= first) & (starts + length <= last)
        if event.onset < recording.duration and not inside.any():
            place = f"{annotated.relative_path.name} at {event.onset:g} s"
            notes.add("Seizures that fill no whole window give no segment of their own.", place)
        first = max(first, reached)  # where seizures overlap, each sample counts once
        covered += np.maximum(np.minimum(starts + length, last) - np.maximum(starts, first), 0)
        reached = max(reached, last)
    return [SEIZURE if n == length else None if n else BACKGROUND for n in covered]

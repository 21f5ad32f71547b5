"""The annotated recordings of a data set, at one rate and in the order of time."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from ictalbench.datasets.layouts.annotated import AnnotatedRecording, note_seizures_outside
from ictalbench.datasets.layouts.conform import Montage, Survey
from ictalbench.datasets.options import DatasetOptions
from ictalbench.errors import DataError
from ictalbench.recordings.listing import EDF_SUFFIXES
from ictalbench.recordings.notes import Notes, counted
from ictalbench.recordings.read import open_source
from ictalbench.recordings.recording import MissingChannelError, Recording
from ictalbench.recordings.source import Source

#: A recorder fills its last block with zeros. EEG never rests there for this long.
_LEAST_PADDING_SECONDS = 0.1
_MOST_PADDING_SECONDS = 60
#: Zero may fall between two steps of the converter.
_ZERO_MICROVOLTS = 1.0


@dataclass(frozen=True, kw_only=True)
class Run(AnnotatedRecording):
    """A recording as part of a data set. Its `events` count from its own first sample."""

    #: The subject where runs are joined; otherwise the run's own name.
    stream: str
    #: Where it begins in its stream, in seconds.
    start: float = 0.0
    #: In seconds, without any zeros that pad its end.
    duration: float
    #: Opens it at the data set's rate and with its channels, ending at `duration`.
    open: Callable[[], Recording] = field(repr=False, compare=False)

    @property
    def name(self) -> str:
        """The `recording` and `source` of its windows."""
        return self.relative_path.as_posix()


@dataclass(frozen=True)
class Runs:
    """The runs of a data set, stream by stream and in order within each."""

    runs: list[Run]
    montage: Montage
    options: DatasetOptions
    intracranial: bool | None
    notes: Notes

    @property
    def spliced(self) -> bool:
        """Whether any stream is made of several runs."""
        return len({run.stream for run in self.runs}) < len(self.runs)


def survey_runs(
    place: object, recordings: list[AnnotatedRecording], options: DatasetOptions, notes: Notes
) -> Runs:
    """Choose the rate and channels, and give each recording its place in a stream."""
    survey = Survey(options)
    openers = [_opener(annotated.path, options) for annotated in recordings]
    for opener in openers:
        survey.add(opener())
    montage = survey.montage(place, notes)
    runs = []
    for annotated, opener in zip(recordings, openers, strict=True):
        name = annotated.relative_path.as_posix()
        try:
            recording = montage.open(opener(), options)
        except MissingChannelError:
            lost = f"{name} with {counted(len(annotated.events), 'seizure')}"
            notes.add("Recordings that lack some of the channels were left out.", lost)
            continue
        if options.seizure_free and annotated.events:
            raise DataError(
                f"{annotated.path}: has a seizure at {annotated.events[0].onset:g} s, but the data "
                "set is declared seizure-free."
            )
        notes.extend(recording.notes, annotated.relative_path.name)
        note_seizures_outside(annotated, recording.duration, notes)
        samples = _without_padding(recording)
        if samples < recording.n_samples:
            notes.add("Zeros at the end of a recording are no EEG.", annotated.relative_path.name)
        runs.append(
            Run(
                **vars(annotated),
                stream=annotated.subject if options.join_runs and annotated.subject else name,
                duration=samples / montage.sampling_rate,
                open=partial(_open, opener, montage, options, samples),
            )
        )
    found = Runs(_in_order(runs), montage, options, options.intracranial, notes)
    if found.spliced:
        notes.add("Each subject's runs are joined in the order of their names: they are spliced.")
    return found


def _opener(path: Path, options: DatasetOptions) -> Callable[[], Source]:
    """An EDF file's header is kept. Other readers may hold all the samples, so they open anew."""
    if path.suffix.lower() not in EDF_SUFFIXES:
        return partial(open_source, path, options)
    source = open_source(path, options)
    return lambda: source


def _open(
    opener: Callable[[], Source], montage: Montage, options: DatasetOptions, samples: int
) -> Recording:
    recording = montage.open(opener(), options)
    recording.n_samples = samples
    return recording


def _without_padding(recording: Recording) -> int:
    """The count of samples before the zeros that end every channel, if there are any."""
    total = recording.n_samples
    least = max(round(_LEAST_PADDING_SECONDS * recording.sampling_rate), 8)
    last = recording.read(max(total - least, 0))
    if not ((last == last[:, -1:]) & (np.abs(last) < _ZERO_MICROVOLTS)).all():
        return total
    first = max(total - round(_MOST_PADDING_SECONDS * recording.sampling_rate), 0)
    live = np.flatnonzero((recording.read(first) != last[:, -1:]).any(axis=0))
    return first + int(live[-1]) + 1 if len(live) else total


def _in_order(runs: list[Run]) -> list[Run]:
    elapsed = {run.stream: 0.0 for run in runs}
    placed = []
    for run in sorted(runs, key=lambda run: (_natural(run.stream), run.stream, _natural(run.name))):
        placed.append(replace(run, start=elapsed[run.stream]))
        elapsed[run.stream] += run.duration
    return placed


def _natural(name: str) -> list[str]:
    """A key by which run-2 comes before run-10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.lower())]

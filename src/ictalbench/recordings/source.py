"""What the reader of each file format provides."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from ictalbench.arrays import Floats
from ictalbench.recordings.seizure_labels import names_seizure

#: What a column or variable with the sampling rate is called, without case or punctuation.
RATE_NAMES = (
    *("samplingrate", "samplingratehz", "samplerate", "samplingfrequency", "samplingfreq"),
    *("rate", "ratehz", "srate", "sfreq", "fs", "fshz", "fsample", "sr", "hz"),
)


@dataclass(frozen=True)
class Event:
    """An annotation, in seconds from the first sample."""

    onset: float
    duration: float
    label: str = "sz"

    @property
    def end(self) -> float:
        return self.onset + self.duration

    @property
    def is_seizure(self) -> bool:
        return names_seizure(self.label)


@dataclass(frozen=True)
class Trace:
    """One channel as it is stored. `rate` is None, and `unit` empty, where the file is silent."""

    label: str
    n_samples: int
    rate: float | None = None
    unit: str = ""
    #: Why its samples cannot be decoded, if so.
    fault: str = ""


@dataclass(frozen=True)
class Source:
    """An open signal file, before channels are picked, scaled and resampled."""

    path: Path
    traces: list[Trace]
    #: (indices of traces of one rate, start, stop) -> a new (traces, samples) array in their units
    read: Callable[[Sequence[int], int, int], Floats]
    #: False if the labels were made up, because the file has none.
    labelled: bool = True
    start: datetime | None = None
    read_events: Callable[[], list[Event]] = list
    notes: list[str] = field(default_factory=list)


def array_source(
    path: Path,
    signal: Floats,
    notes: list[str],
    *,
    labels: Sequence[str] | None = None,
    units: Sequence[str] | None = None,
    rate: float | None = None,
) -> Source:
    """A source for a (channels, samples) array that is already in memory."""
    names = labels or [f"ch{number + 1}" for number in range(len(signal))]
    traces = [
        Trace(name, signal.shape[1], rate, units[index] if units else "")
        for index, name in enumerate(names)
    ]

    def read(indices: Sequence[int], start: int, stop: int) -> Floats:
        return signal[list(indices), start:stop]

    return Source(path, traces, read, labelled=bool(labels), notes=notes)

"""Runs a detector on a whole recording, a chunk at a time."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ictalbench.arrays import Floats
from ictalbench.detection.detector import Detector
from ictalbench.detection.montage import montage_kind
from ictalbench.detection.streaming.smoothing import Seizure, Smoother
from ictalbench.detection.streaming.stream import DetectorStream, with_threshold
from ictalbench.errors import DataError
from ictalbench.recordings.channels import canonical_label
from ictalbench.recordings.notes import some
from ictalbench.recordings.options import ReadOptions
from ictalbench.recordings.read import open_source
from ictalbench.recordings.recording import MissingChannelError, Recording
from ictalbench.recordings.source import array_source

#: Channels times samples that are read at once.
CHUNK_VALUES = 1_000_000
_ARRAY = Path("the array")


@dataclass(frozen=True)
class Detection:
    """What a detector found in one recording. Times are seconds from the first sample."""

    seizures: list[Seizure]
    duration: float
    start: datetime | None
    threshold: float
    classes: tuple[str, ...]
    #: How the recording is unlike the training data.
    warnings: list[str]
    #: What was converted, assumed or passed over in reading it.
    notes: list[str] = field(repr=False)
    #: The centre of each window, its (windows, classes) probabilities and its smoothed score.
    times: Floats = field(repr=False)
    probabilities: Floats = field(repr=False)
    smoothed: Floats = field(repr=False)

    @property
    def class_probabilities(self) -> dict[str, float]:
        """The mean over the windows that have a score: the label of a single segment."""
        scored = self.probabilities[~np.isnan(self.probabilities[:, -1])]
        means = scored.mean(axis=0) if len(scored) else self.probabilities[0]
        return dict(zip(self.classes, means.tolist(), strict=True))


def detect(
    detector: Detector,
    recording: str | os.PathLike[str] | ArrayLike,
    *,
    sampling_rate: float | None = None,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
    threshold: float | None = None,
) -> Detection:
    """Find the seizures in a signal file, or in an array of shape (channels, samples).

    `sampling_rate` and `unit` are for files and arrays that state none. `channels` picks a
    file's channels, or names the rows of an array.
    """
    options = ReadOptions(sampling_rate=sampling_rate, channels=channels, unit=unit)
    if isinstance(recording, str | os.PathLike):
        opened = open_for(detector, Path(recording), options)
    else:
        opened = _open_array(detector, np.array(recording, np.float64, ndmin=2, copy=None), options)
    return scan(detector, opened, threshold)


def open_for(detector: Detector, path: Path, options: ReadOptions) -> Recording:
    """The file at its own rate, with the model's channels if it has them all, else its EEG."""
    source = open_source(path, options)
    rate = None if source.traces[0].rate else options.sampling_rate
    own = detector.channels
    keys = set(map(canonical_label, own))
    can_be_picked = source.labelled and montage_kind(own) != "unnamed" and len(keys) == len(own)
    if options.channels is None and can_be_picked:
        with suppress(MissingChannelError):
            recording = Recording(source, sampling_rate=rate, channels=own, unit=options.unit)
            labels = (trace.label for trace in source.traces)
            if others := [label for label in labels if canonical_label(label) not in keys]:
                recording.notes.append(f"Not the model's channels, so not used: {some(others)}.")
            return recording
    return Recording(source, sampling_rate=rate, channels=options.channels, unit=options.unit)


def _open_array(detector: Detector, signal: Floats, options: ReadOptions) -> Recording:
    if options.sampling_rate is None:
        raise DataError("An array needs its `sampling_rate`.")
    labels = options.channels
    if signal.ndim != 2 or not signal.size or len(signal) != len(labels or signal):
        raise DataError(
            f"The array must have the shape ({len(labels) if labels else 'channels'}, samples), "
            f"and has {signal.shape}."
        )
    if labels is None and len(signal) == len(detector.channels):
        labels = detector.channels
    source = array_source(_ARRAY, signal, [], labels=labels, rate=options.sampling_rate)
    return Recording(source, unit=options.unit or "uV")


def scan(
    detector: Detector,
    recording: Recording,
    threshold: float | None = None,
    advance: Callable[[float], object] | None = None,
) -> Detection:
    """Feed a recording to a stream. `advance` is told the seconds of each chunk that is done."""
    chain = detector.chain
    rule = with_threshold(chain.rule, threshold)
    scores = bytearray()  # many small arrays would fragment the heap between the chunks
    seizures = []
    try:
        stream = DetectorStream(
            detector,
            sampling_rate=recording.sampling_rate,
            channels=recording.channels,
            threshold=threshold,
            on_scores=lambda batch: scores.extend(batch.tobytes()),
        )
        size = max(1, CHUNK_VALUES // len(recording.channels))
        for start in range(0, recording.n_samples, size):
            chunk = recording.read(start, start + size)
            seizures += stream.feed(chunk)
            if advance:
                advance(chunk.shape[1] / recording.sampling_rate)
        seizures += stream.finish()
        if not scores:
            raise DataError("is too short to be scored.")
    except DataError as error:
        if str(error).startswith(str(recording.path)):
            raise
        raise DataError(f"{recording.path}: {error}") from error
    probabilities = np.frombuffer(scores).reshape(-1, len(chain.classes))
    step = chain.step / chain.sampling_rate
    window = min(chain.window / chain.sampling_rate, recording.duration)
    smoother = Smoother(rule.smoothing_seconds, step)
    return Detection(
        seizures=seizures,
        duration=recording.duration,
        start=recording.start,
        threshold=rule.threshold,
        classes=chain.classes,
        warnings=stream.warnings,
        notes=recording.notes,
        times=np.arange(len(probabilities)) * step + window / 2,
        probabilities=probabilities,
        smoothed=np.concatenate([smoother.push(probabilities[:, -1]), smoother.finish()]),
    )

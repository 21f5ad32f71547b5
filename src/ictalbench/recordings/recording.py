"""One signal file with its channels picked, in µV and at one rate."""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from ictalbench.arrays import Floats
from ictalbench.errors import DataError
from ictalbench.recordings.channels import (
    canonical_label,
    is_dummy,
    is_other_signal,
    looks_like_eeg,
    microvolts_per,
)
from ictalbench.recordings.limits import MAX_CHANNELS, check_limit
from ictalbench.recordings.notes import some
from ictalbench.recordings.resample import rate_ratio, read_resampled
from ictalbench.recordings.source import Event, Source, Trace

#: No stored channel is stretched or thinned by more than this factor.
MAX_RESAMPLING = 10_000


class MissingChannelError(DataError):
    """A file lacks a channel that was asked for."""


def missing_rate(path: Path) -> DataError:
    return DataError(
        f"{path}: the file states no sampling rate. Give it with --sampling-rate HZ, or as "
        "`sampling_rate` in the data set's settings."
    )


class Recording:
    """A signal file that is read a stretch at a time. It holds no file open between reads."""

    def __init__(
        self,
        source: Source,
        *,
        sampling_rate: float | None = None,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
    ) -> None:
        self.path = source.path
        self.start = source.start
        self.notes = list(source.notes)
        self._source = source
        if channels is None:
            self._picks = _pick_eeg(source, self.notes)
        else:
            self._picks = pick_named(source, channels, self.notes)
        check_limit(self.path, len(self._picks), MAX_CHANNELS, "channels")
        traces = [source.traces[index] for index in self._picks]
        self.channels = tuple(trace.label for trace in traces)
        self._scales = np.array([self._scale(trace, unit) for trace in traces])[:, np.newaxis]

        rate = sampling_rate or max(trace.rate or 0 for trace in traces)
        if not rate:
            raise missing_rate(self.path)
        self.sampling_rate = float(rate)
        self._rows_by_rate: dict[float, list[int]] = {}
        for row, trace in enumerate(traces):
            self._rows_by_rate.setdefault(trace.rate or rate, []).append(row)
        self._note_resampling()
        self.n_samples = min(
            int(trace.n_samples * rate_ratio(rate, trace.rate or rate)) for trace in traces
        )
        self.notes = list(dict.fromkeys(self.notes))

    @property
    def duration(self) -> float:
        """In seconds."""
        return self.n_samples / self.sampling_rate

    @cached_property
    def events(self) -> list[Event]:
        """Every EDF+ annotation; `Event.is_seizure` tells the seizures."""
        return self._source.read_events()

    def read(self, start_sample: int = 0, stop_sample: int | None = None) -> Floats:
        """(channels, samples) in µV. Like a slice, it ends early at the end of the recording."""
        if start_sample < 0:
            raise ValueError(f"start_sample must not be negative, and is {start_sample}")
        start = int(start_sample)
        stop = self.n_samples if stop_sample is None else min(int(stop_sample), self.n_samples)
        signal = np.empty((len(self._picks), max(stop - start, 0)))
        if stop <= start:
            return signal
        for rate, rows in self._rows_by_rate.items():
            indices = [self._picks[row] for row in rows]
            read = partial(self._source.read, indices)
            ratio = rate_ratio(self.sampling_rate, rate)
            if ratio == 1:
                signal[rows] = read(start, stop)
            else:
                length = self._source.traces[indices[0]].n_samples
                signal[rows] = read_resampled(read, length, ratio, start, stop)
        signal *= self._scales
        return signal

    def _scale(self, trace: Trace, unit: str | None) -> float:
        if trace.fault:
            raise DataError(f"{self.path}: channel {trace.label} {trace.fault}.")
        stated = trace.unit if microvolts_per(trace.unit) else unit or trace.unit
        scale = microvolts_per(stated or "uV")
        if scale is None:
            raise DataError(
                f"{self.path}: channel {trace.label} is in {trace.unit!r}, which is no voltage. "
                "If that is a misprint, set `unit`."
            )
        if not stated:
            self.notes.append("No unit is stated, so µV is assumed; `unit` sets another.")
        elif scale != 1:
            self.notes.append(f"Converted from {stated} to µV.")
        if unit and microvolts_per(unit) != scale:
            self.notes.append(f"The file's own unit, {stated}, was used in place of `unit`.")
        return scale

    def _note_resampling(self) -> None:
        for rate in self._rows_by_rate:
            change = f"from {rate:g} Hz to {self.sampling_rate:g} Hz"
            if not 1 / MAX_RESAMPLING <= rate / self.sampling_rate <= MAX_RESAMPLING:
                raise DataError(f"{self.path}: resampling {change} is beyond the limit.")
            if rate_ratio(self.sampling_rate, rate) != 1:
                self.notes.append(f"Resampled {change}.")


def _pick_eeg(source: Source, notes: list[str]) -> list[int]:
    """The EEG channels; failing those the unnamed voltages; failing those all voltages."""
    traces = source.traces
    real = [index for index, trace in enumerate(traces) if not is_dummy(trace.label)]
    real = real or list(range(len(traces)))
    voltages = [i for i in real if microvolts_per(traces[i].unit or "uV")]
    eeg = [i for i in voltages if looks_like_eeg(traces[i].label)]
    unknown = [i for i in voltages if not is_other_signal(traces[i].label)]
    candidates = eeg or unknown or voltages or [i for i in real if looks_like_eeg(traces[i].label)]
    if not candidates:
        held = some(f"{trace.label} ({trace.unit})" for trace in traces)
        raise DataError(f"{source.path}: no channel holds a voltage. It has {held}.")
    if not eeg and len(traces) > 1:
        notes.append("No label names an EEG electrode, so the voltage channels are used.")
    if others := sorted(set(range(len(traces))) - set(candidates)):
        labels = dict.fromkeys(traces[index].label or "''" for index in others)
        notes.append(f"Channels left out as not EEG: {some(labels, 20)}.")
    return _without_repeats(traces, candidates, notes)


def pick_named(source: Source, wanted: Sequence[str], notes: list[str]) -> list[int]:
    """The indices of the wanted channels, whatever their case, prefix or order in the file."""
    traces = source.traces
    keys = [canonical_label(label) for label in wanted]
    if len(set(keys)) < len(keys):
        raise DataError(f"{source.path}: `channels` names a channel twice: {some(wanted, 40)}.")
    matching = [i for i, trace in enumerate(traces) if canonical_label(trace.label) in keys]
    # Of 'C3-LE' and 'C3-REF', the one that was asked for by its full name comes first.
    matching.sort(key=lambda index: traces[index].label not in wanted)
    found = {canonical_label(traces[i].label): i for i in _without_repeats(traces, matching, notes)}
    if missing := [label for label in wanted if canonical_label(label) not in found]:
        raise MissingChannelError(
            f"{source.path}: has no channel {some(missing)}. "
            f"It has {some((trace.label for trace in traces), 40)}."
        )
    return [found[key] for key in keys]


def _without_repeats(traces: list[Trace], indices: list[int], notes: list[str]) -> list[int]:
    first: dict[object, int] = {}
    repeated = []
    for index in indices:
        label = traces[index].label
        # Labels such as 'EEG' or '' say nothing of the electrode, so they cannot mark a repeat.
        key = canonical_label(label)
        if first.setdefault(index if key == "EEG" or is_dummy(label) else key, index) != index:
            repeated.append(label)
    if repeated:
        notes.append(f"Of channels with the same label, the first is used: {some(repeated)}.")
    return list(first.values())

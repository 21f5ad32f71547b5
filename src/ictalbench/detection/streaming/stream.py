"""Runs a detector on blocks of samples as they arrive."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ictalbench.arrays import Floats
from ictalbench.detection.detector import Detector, window_probabilities
from ictalbench.detection.montage import Derivation, amplitudes, live_channels
from ictalbench.detection.streaming.smoothing import EventFinder, EventRule, Seizure, Smoother
from ictalbench.detection.streaming.windowing import Windower
from ictalbench.errors import DataError, UnsupportedError
from ictalbench.recordings.notes import some
from ictalbench.recordings.recording import MAX_RESAMPLING

#: The median amplitude may lie this many times outside the training range without a warning.
AMPLITUDE_TOLERANCE = 2.0
#: BLAS rounds differently for batches of different sizes, far below this digit.
_DECIMALS = 6
_BINS_A_DECADE = 50
_LONGER_THAN_A_SEIZURE = 600  # seconds


class DetectorStream:
    """Takes blocks of shape (channels, samples) in µV, of any size, in constant memory.

    `sampling_rate` and `channels` describe the blocks, and default to the model's own.
    `on_scores` is called with the (windows, classes) probabilities of each batch of windows.
    """

    def __init__(
        self,
        detector: Detector,
        *,
        sampling_rate: float | None = None,
        channels: Sequence[str] | None = None,
        threshold: float | None = None,
        on_scores: Callable[[Floats], object] | None = None,
    ) -> None:
        chain = detector.chain
        self._detector, self._on_scores = detector, on_scores
        self._rate = chain.sampling_rate if sampling_rate is None else float(sampling_rate)
        self._channels = chain.channels if channels is None else tuple(channels)
        if not 1 / MAX_RESAMPLING <= self._rate / chain.sampling_rate <= MAX_RESAMPLING:
            raise DataError(f"{self._rate:g} Hz cannot be resampled to {chain.sampling_rate:g} Hz.")
        if isinstance(channels, str) or not self._channels:
            raise DataError("`channels` must be a list with a label for each channel.")
        rule = with_threshold(chain.rule, threshold)
        self._derivation = Derivation(chain.channels, self._channels, chain.pools_channels)
        self._windower = Windower(chain, self._rate, len(self._channels))
        self._step = chain.step / chain.sampling_rate
        self._smoother = Smoother(rule.smoothing_seconds, self._step)
        self._finder = EventFinder(rule, chain.window / chain.sampling_rate, self._step)
        self._threshold = rule.threshold
        self._windows = self._unscored = self._above = 0
        self._flat = np.zeros(len(self._channels), dtype=np.int64)
        self._amplitudes: Counter[int] = Counter()
        self._finished = False

    @property
    def seconds(self) -> float:
        """The length of all that was fed."""
        return self._windower.received / self._rate

    @property
    def ongoing(self) -> Seizure | None:
        """A seizure that has begun and is not yet complete: the alarm of an online system."""
        return self._finder.ongoing

    @property
    def warnings(self) -> list[str]:
        """How the signal so far is unlike the training data."""
        return [*self._derivation.warnings, *self._signal_warnings()]

    def feed(self, block: ArrayLike) -> list[Seizure]:
        """Take the next samples, and return the seizures that have ended."""
        self._check_open()
        samples = np.array(block, dtype=np.float64, ndmin=2)  # a copy: callers reuse buffers
        if samples.ndim != 2 or len(samples) != len(self._channels):
            raise DataError(
                f"a block must have the shape ({len(self._channels)} channels, samples), and has "
                f"{np.shape(block)}."
            )
        return self._score(self._windower.push(samples))

    def finish(self) -> list[Seizure]:
        """End the recording, and return the remaining seizures."""
        self._check_open()
        self._finished = True
        events = self._score(self._windower.finish())
        events += self._finder.push(self._smoother.finish())
        return events + self._finder.finish(self.seconds)

    def _check_open(self) -> None:
        if self._finished:
            raise DataError("the stream has been finished; start a new one.")

    def _score(self, batches: Iterable[Floats]) -> list[Seizure]:
        events = []
        for windows in batches:
            probabilities = self._probabilities(windows).round(_DECIMALS)
            if self._on_scores:
                self._on_scores(probabilities)
            self._above += int((probabilities[:, -1] > self._threshold).sum())
            events += self._finder.push(self._smoother.push(probabilities[:, -1]))
        return events

    def _probabilities(self, windows: Floats) -> Floats:
        live = live_channels(windows)
        derived = self._derivation.apply(windows, live)
        self._windows += len(windows)
        self._flat += (~live & self._derivation.used).sum(axis=0)
        levels = np.rint(_BINS_A_DECADE * np.log10(amplitudes(derived).clip(1e-30, 1e30)))
        self._amplitudes.update(levels.astype(int).tolist())
        if self._derivation.separately:
            derived = derived.reshape(-1, 1, derived.shape[2])
        usable = np.isfinite(derived[..., 0]).any(axis=1)
        found = np.full((len(derived), len(self._detector.classes)), np.nan)
        if usable.any():
            try:
                found[usable] = window_probabilities(self._detector, derived[usable])
            except UnsupportedError as error:
                raise DataError(f"the model cannot score it: {error}.") from error
        by_window = found.reshape(len(windows), -1, found.shape[1])
        probabilities = np.array([_highest_quarter(rows) for rows in by_window])
        self._unscored += int(np.isnan(probabilities[:, -1]).sum())
        return probabilities

    def _signal_warnings(self) -> Iterable[str]:
        chain = self._detector.chain
        if self._rate < 0.9 * chain.sampling_rate:
            yield (
                f"At {self._rate:g} Hz it holds nothing above {self._rate / 2:g} Hz; the model "
                f"was trained at {chain.sampling_rate:g} Hz."
            )
        window = chain.window / chain.sampling_rate
        if self._finished and self.seconds < 0.95 * window:
            yield f"It lasts {self.seconds:.3g} s, less than the model's window of {window:.3g} s."
        if self._unscored:
            yield (
                f"{self._unscored:,} of its {self._windows:,} windows have no live channel; they "
                "have no score, and count as background."
            )
        if flat := [
            f"{label} ({count:,} of {self._windows:,} windows)"
            for label, count in zip(self._channels, self._flat.tolist(), strict=True)
            if count > self._unscored
        ]:
            yield f"Channels are left out where they are flat or not finite: {some(flat)}."
        if self.seconds >= _LONGER_THAN_A_SEIZURE and 2 * self._above > self._windows:
            yield (
                "More than half of it scores as a seizure. Unless it is one, its background is "
                "unlike the training data: train on recordings like it, or raise the threshold."
            )
        if chain.amplitude and self._amplitudes:
            low, high = chain.amplitude
            levels = sorted(self._amplitudes)
            seen = np.cumsum([self._amplitudes[level] for level in levels])
            median = 10 ** (levels[int(np.searchsorted(seen, seen[-1] / 2))] / _BINS_A_DECADE)
            if not low / AMPLITUDE_TOLERANCE <= median <= high * AMPLITUDE_TOLERANCE:
                yield (
                    f"Its amplitude (SD about {median:.3g} µV) is unlike that of the training "
                    f"data ({low:.3g} to {high:.3g} µV). Check its unit."
                )


def with_threshold(rule: EventRule, threshold: float | None) -> EventRule:
    if threshold is None:
        return rule
    if not 0 < threshold < 1:
        raise DataError(f"the threshold must lie between 0 and 1, not {threshold:g}.")
    return rule.model_copy(update={"threshold": float(threshold)})


def _highest_quarter(channels: Floats) -> Floats:
    """The mean over the channels with the highest scores, as a focal seizure shows in few."""
    scored = channels[~np.isnan(channels[:, -1])]
    if len(scored) < 2:
        return scored[0] if len(scored) else channels[0]
    highest = np.argsort(-scored[:, -1].round(_DECIMALS), kind="stable")
    return scored[highest[: math.ceil(len(scored) / 4)]].mean(axis=0)

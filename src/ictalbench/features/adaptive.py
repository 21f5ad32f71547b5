"""The feature set of the adaptive method: few measures, of each channel on its own."""

from itertools import pairwise

import numpy as np

from ictalbench.arrays import Floats
from ictalbench.errors import UnsupportedError
from ictalbench.features.contract import multichannel_feature
from ictalbench.features.preparation import is_flat
from ictalbench.features.reference import LEAST_RATE, LEAST_SECONDS
from ictalbench.features.reference.bands import (
    BANDS,
    WORKING_RATE,
    FilterBank,
    Measures,
    Singles,
    mean_product,
    quantiles,
)
from ictalbench.features.reference.channels import rereferenced
from ictalbench.features.reference.measures import ordinal_entropy
from ictalbench.features.reference.spectrum import line_measures

#: Shapes are measured here alone, where amplifiers and their filters agree.
_COMMON_BAND = (1.5, 26.0)
_COMMON_BANDS = ("delta", "theta", "alpha", "beta")
_BATCH_SAMPLES = 2**17


@multichannel_feature
def adaptive_features(x: Floats, *, sampling_rate: float) -> dict[str, Floats]:
    """Band amplitudes and rhythm of each channel of (..., channels, samples), as `name@channel`.

    They are meant for a feature set with `relative: true`, which pools the channels. A flat channel
    gives NaN. docs/detection.md describes the measures.
    """
    if sampling_rate < LEAST_RATE or x.shape[-1] < LEAST_SECONDS * sampling_rate:
        raise UnsupportedError(
            f"the adaptive features need at least {LEAST_SECONDS} s at {LEAST_RATE:g} Hz or "
            f"more, and got {x.shape[-1]} samples at {sampling_rate:g} Hz"
        )
    live = ~is_flat(x)
    size = max(1, _BATCH_SAMPLES // x[0].size)
    found: dict[str, Floats] = {}
    for start in range(0, len(x), size):
        rows = slice(start, start + size)
        signals, scale = _conditioned(x[rows], live[rows])
        for name, values in _measure(signals, float(sampling_rate)).items():
            if name not in found:
                found[name] = np.empty(live.shape)
            found[name][rows] = values + np.log(scale) if name.endswith("_level") else values
    return {
        f"{name}@{channel}": column
        for name, values in found.items()
        for channel, column in enumerate(np.where(live, values, np.nan).T, 1)
    }


def _conditioned(x: Floats, live: np.ndarray) -> tuple[Singles, Floats]:
    """The signals less their trend and the median live channel, in units of the returned scale.

    Dividing before rounding to single precision keeps the unit from changing any digit.
    """
    time = np.linspace(-1, 1, x.shape[-1])
    x = x - x.mean(axis=-1, keepdims=True)
    x -= (x @ time / (time @ time))[..., np.newaxis] * time
    scale = np.sqrt(mean_product(x, x)).max(axis=-1, keepdims=True)
    signals = (x / scale[..., np.newaxis]).astype(np.float32)
    if live.all():
        return rereferenced(signals), scale
    for row, alive in zip(signals, live, strict=True):
        if alive.any():
            row[alive] = rereferenced(row[np.newaxis, alive])[0]
    return signals, scale


def _measure(x: Singles, sampling_rate: float) -> Measures:
    bank = FilterBank.of(x, sampling_rate)
    measures: Measures = {}
    for name, analytic in bank.bands().items():
        envelope = np.abs(analytic)
        # The median over time ignores a blink or a pop; a seizure fills the window.
        low, median, top = quantiles(envelope, 0.15, 0.5, 0.95)
        measures[f"{name}_level"] = np.log(median)
        if name in _COMMON_BANDS:
            measures[f"{name}_bursts"] = np.log(top / low)
            period = WORKING_RATE / np.sqrt(np.prod(BANDS[name]))
            lag = min(round(1.5 * period), envelope.shape[-1] // 3)
            kept = np.abs(np.vecdot(analytic[..., lag:], analytic[..., :-lag]))
            measures[f"{name}_rhythm"] = kept / np.vecdot(envelope, envelope)
    for slower, faster in pairwise(_COMMON_BANDS):
        measures[f"{slower}_to_{faster}"] = (
            measures[f"{slower}_level"] - measures[f"{faster}_level"]
        )
    signal = bank.signal(_COMMON_BAND)
    measures |= line_measures(signal)
    measures["ordinal_entropy"] = ordinal_entropy(signal, 4)
    near, far = (np.abs(signal[..., lag:] - signal[..., :-lag]).mean(axis=-1) for lag in (4, 8))
    measures["length_growth"] = np.log(far / near)
    return measures

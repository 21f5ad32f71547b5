"""The reference method's measures of one channel in time. None depends on the polarity."""

from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from ictalbench.features.reference.bands import (
    BANDS,
    WORKING_RATE,
    Analytic,
    Measures,
    Singles,
    mean_product,
    quantiles,
    standardised,
)

_LAGS = (1, 2, 4, 8)  # samples at the working rate
_PREDICTION_ORDER = 8
_ORDERS_WITH_ERROR_MEASURES = (2, 8)


def waveform_measures(x: Singles) -> Measures:
    """Amplitude, asymmetry, spikiness and regularity of a signal at the working rate."""
    slope = np.diff(x)
    measures: Measures = {}
    levels = []
    for name, values in {"signal": x, "slope": slope, "curvature": np.diff(slope)}.items():
        unit = standardised(values)
        squares = unit * unit
        median, high, top = quantiles(np.abs(values), 0.5, 0.9, 0.99)
        levels.append(np.log(mean_product(values, values)) / 2)
        measures[f"{name}_level"] = np.log(median)
        measures[f"{name}_skewness"] = np.sqrt(np.abs(mean_product(squares, unit)))
        measures[f"{name}_kurtosis"] = np.log(mean_product(squares, squares))
        measures[f"{name}_shoulder"] = np.log(high / median)
        measures[f"{name}_tail"] = np.log(top / high)
    measures["mobility"] = levels[1] - levels[0]
    measures["complexity"] = levels[2] - 2 * levels[1] + levels[0]
    measures["line_length"] = length = np.log(np.abs(slope).mean(axis=-1))
    for lag, longer in pairwise((*_LAGS, 2 * _LAGS[-1])):
        shorter, length = length, np.log(np.abs(x[..., longer:] - x[..., :-longer]).mean(axis=-1))
        measures[f"length_growth_{lag}"] = length - shorter
        measures[f"ordinal_entropy_{lag}"] = ordinal_entropy(x, lag)
    return measures


def prediction_measures(x: Singles) -> Measures:
    """Burg's reflection coefficients, and the shape of the error, in which spikes stand out."""
    measures: Measures = {}
    forward = backward = x
    for order in range(1, _PREDICTION_ORDER + 1):
        forward, backward = forward[..., 1:], backward[..., :-1]
        energy = mean_product(forward, forward) + mean_product(backward, backward)
        reflection = (2 * mean_product(forward, backward) / energy).clip(-0.9999, 0.9999)
        measures[f"reflection_{order}"] = np.arctanh(reflection)
        gain = reflection[..., np.newaxis]
        forward, backward = forward - gain * backward, backward - gain * forward
        if order in _ORDERS_WITH_ERROR_MEASURES:
            ahead, behind = np.abs(standardised(forward)), np.abs(standardised(backward))
            squares, typical = ahead * ahead, ahead.mean(axis=-1)
            measures[f"error_{order}_kurtosis"] = np.log(mean_product(squares, squares))
            measures[f"error_{order}_evenness"] = np.log(typical)
            measures[f"error_{order}_irreversibility"] = np.log(typical / behind.mean(axis=-1))
    return measures


def band_measures(bands: dict[str, Analytic]) -> Measures:
    """How steady each band is in amplitude and in phase, and how the bands move together."""
    measures: Measures = {}
    envelopes = {}
    for name, analytic in bands.items():
        envelope = np.abs(analytic)
        low, median, high, top = quantiles(envelope, 0.15, 0.5, 0.85, 0.99)
        measures[f"{name}_floor"] = np.log(low)
        measures[f"{name}_level"] = np.log(median)
        measures[f"{name}_swing"] = np.log(high / low)
        measures[f"{name}_bursts"] = np.log(top / median)
        time = np.linspace(-1, 1, envelope.shape[-1], dtype=np.float32)
        measures[f"{name}_growth"] = mean_product(np.log(envelope + low[..., np.newaxis]), time)
        power = mean_product(envelope, envelope)
        period = WORKING_RATE / np.sqrt(np.prod(BANDS[name]))
        for cycles in (1, 2):
            lag = min(round(cycles * period), envelope.shape[-1] // 3)
            kept = np.abs(np.vecdot(analytic[..., lag:], analytic[..., :-lag]))
            measures[f"{name}_rhythm_{cycles}"] = kept / (envelope.shape[-1] - lag) / power
        envelopes[name] = standardised(envelope)
    for slower, faster in pairwise(envelopes):
        measures[f"{slower}_{faster}_comodulation"] = mean_product(
            envelopes[slower], envelopes[faster]
        )
    # Spike-and-wave locks fast activity to the phase of a slow rhythm.
    fast = envelopes["beta"] + envelopes["gamma"]
    for name in ("slow", "delta", "theta", "alpha"):
        real, imag = bands[name].real, bands[name].imag
        locked = np.hypot(mean_product(fast, real), mean_product(fast, imag))
        measures[f"{name}_coupling"] = locked / np.sqrt(mean_product(real, real))
    return measures


def ordinal_entropy(x: Singles, lag: int) -> NDArray[np.floating]:
    """The entropy of the orderings of four samples `lag` apart (Bandt and Pompe 2002)."""
    count = x.shape[-1] - 3 * lag
    points = [x[..., step * lag : step * lag + count] for step in range(4)]
    codes = np.zeros(points[0].shape, dtype=np.uint8)
    for earlier, later in combinations(points, 2):
        codes += codes
        codes += earlier < later
    rows = codes.reshape(-1, count)
    offsets = 64 * np.arange(len(rows))[:, np.newaxis]
    shares = np.bincount((rows + offsets).ravel(), minlength=64 * len(rows)) / count
    return -(shares * np.log(shares + 1e-12)).reshape(*x.shape[:-1], 64).sum(axis=-1)

"""The reference method's work across channels. None of it depends on their order."""

import numpy as np
from numpy.typing import NDArray

from ictalbench.features.reference.bands import (
    BANDS,
    WORKING_RATE,
    Analytic,
    Measures,
    Singles,
    standardised,
)

#: What is left of a channel, as a part of its range, below which it equals the reference.
_NOTHING_LEFT = 1e-5


def rereferenced(x: Singles) -> Singles:
    """(rows, channels, samples) less the median channel, which one bad electrode cannot spoil.

    A channel that is the median throughout, as a lone one is, stays as it was recorded.
    """
    rest = x - _median(x.swapaxes(1, 2))[:, np.newaxis]
    emptied = np.ptp(rest, axis=-1) <= _NOTHING_LEFT * np.ptp(x, axis=-1)
    rest[emptied] = x[emptied]
    return rest


def pooled(measures: Measures) -> Measures:
    """The median of each measure over the channels, and its SD, which a focal change raises."""
    values = np.stack(list(measures.values()), dtype=np.float64)
    values[~np.isfinite(values)] = np.nan
    medians = _median(values)
    # Two channels differ from their median by the same signal, so they have no spread either.
    spreads = values.std(axis=-1) if values.shape[-1] > 2 else np.full_like(medians, np.nan)
    medians[np.isnan(values).any(axis=-1)] = np.nan
    columns: Measures = {}
    for name, median, spread in zip(measures, medians, spreads, strict=True):
        columns[name], columns[f"{name}_sd"] = median, spread
    return columns


def between_channels(bands: dict[str, Analytic]) -> Measures:
    """How alike the channels are in each band. NaN for a single channel."""
    measures: Measures = {}
    for name, analytic in bands.items():
        rows, channels, _ = analytic.shape
        step = max(1, int(WORKING_RATE / 2 / BANDS[name][1]))
        coarse = np.ascontiguousarray(analytic[..., ::step])
        covariance = (coarse @ coarse.conj().swapaxes(1, 2)).astype(np.complex128)
        power = np.einsum("rcc->rc", covariance).real
        others = 1 - np.eye(channels)
        coherency = others * covariance / np.sqrt(power[:, np.newaxis] * power[..., np.newaxis])
        coherence = np.abs(coherency)
        envelopes = standardised(np.abs(coarse))
        comodulation = others * (envelopes @ envelopes.swapaxes(1, 2)) / coarse.shape[-1]
        pairs = channels * (channels - 1)
        # The participation ratio of the covariance's eigenvalues: how many sources carry the band.
        sources = power.sum(axis=-1) ** 2 / (np.abs(covariance) ** 2).sum(axis=(1, 2))
        for measure, values in {
            "coherence": coherence.sum(axis=(1, 2)) / pairs,
            "closest_coherence": coherence.max(axis=-1).mean(axis=-1),
            "correlation": coherency.real.sum(axis=(1, 2)) / pairs,
            "lagged_coherence": np.abs(coherency.imag).sum(axis=(1, 2)) / pairs,
            "envelope_correlation": comodulation.sum(axis=(1, 2)) / pairs,
            "sources": np.log(sources),
            "imbalance": np.log(power).std(axis=-1),
        }.items():
            measures[f"{name}_{measure}"] = values if pairs else np.full(rows, np.nan)
    return measures


def _median(x: NDArray) -> NDArray:
    """Along the last axis; several times quicker than NumPy's for a few values."""
    ordered = np.sort(x, axis=-1)
    return (ordered[..., (x.shape[-1] - 1) // 2] + ordered[..., x.shape[-1] // 2]) / 2

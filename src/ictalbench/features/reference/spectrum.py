"""The reference method's measures of one channel's spectrum."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import uniform_filter1d

from ictalbench.features.reference.bands import WORKING_RATE, Measures, Singles, mean_product

_EDGES_HZ = (0.5, 1.5, 2.5, 4, 6, 8, 10, 13, 17, 22, 28, 35, 45)
#: Between the mains frequencies and their harmonics; mostly muscle on the scalp.
_FAST_HZ = (64, 80)
_PEAK_HZ = (1.5, 30)
_LINE_EDGES_HZ = (1.5, 4, 8, 13, 25)


def spectrum_measures(x: Singles, sampling_rate: float) -> Measures:
    """Band powers, in ln µV², and the shape of the spectrum in steps of 0.5 Hz."""
    power = welch(x, sampling_rate, 2, _FAST_HZ[1])

    def within(low: float, high: float) -> Singles:
        return power[..., round(2 * low) : round(2 * high)]

    whole = within(_EDGES_HZ[0], _EDGES_HZ[-1])
    total = whole.sum(axis=-1)
    measures: Measures = {}
    below = None
    for low, high in [*pairwise(_EDGES_HZ), _FAST_HZ]:
        level = np.log(within(low, high).sum(axis=-1) * (high <= sampling_rate / 2))
        measures[f"power_{low}_{high}hz"] = level
        measures[f"share_{low}_{high}hz"] = level - np.log(total)
        # Neighbouring powers rise and fall together, which hides their difference from a kernel.
        if below is not None:
            measures[f"step_{low}_{high}hz"] = level - below
        below = level
    return measures | _shape(whole / total[..., np.newaxis])


def line_measures(x: Singles) -> Measures:
    """How far narrow peaks rise above the 4 Hz around them, for a signal at the working rate."""
    level = np.log(welch(x, WORKING_RATE, 4, 42))
    excess = level - uniform_filter1d(level, 17, mode="nearest")
    measures: Measures = {
        f"line_{low}_{high}hz": excess[..., round(4 * low) : round(4 * high)].max(axis=-1)
        for low, high in pairwise(_LINE_EDGES_HZ)
    }
    fundamentals = np.arange(4 * 2, 4 * 12)
    comb = excess[..., fundamentals] + excess[..., 2 * fundamentals]
    measures["harmonics"] = (comb + excess[..., 3 * fundamentals] / 2).max(axis=-1)
    return measures


def welch(x: Singles, sampling_rate: float, seconds: int, highest: int) -> Singles:
    """The power in bins k / `seconds` Hz below `highest`, from Hann frames that span the signal."""
    size = round(seconds * sampling_rate)
    length = min(size, x.shape[-1])
    spare = x.shape[-1] - length
    starts = np.linspace(0, spare, 1 + round(3 * spare / size)).round().astype(int)
    frames = sliding_window_view(x, length, axis=-1)[..., starts, :]
    frames = np.ascontiguousarray(frames)
    taper = np.hanning(length + 2)[1:-1].astype(np.float32)
    frames -= frames.mean(axis=-1, keepdims=True)
    frames *= taper / np.sqrt(np.sum(taper**2) * size / 2)
    return (np.abs(fft.rfft(frames, size)[..., : seconds * highest]) ** 2).mean(axis=-2)


def _shape(share: Singles) -> Measures:
    """Measures of the shares of the power at 0.5 Hz, 1 Hz and so on."""
    frequencies = np.arange(1, share.shape[-1] + 1, dtype=np.float32) / 2
    measures: Measures = {}
    cumulative = share.cumsum(axis=-1)
    for percent in (50, 90):
        below = (cumulative < percent / 100).sum(axis=-1)
        measures[f"edge_{percent}"] = np.log(frequencies[below])
    log_share = np.log(share + 1e-12)
    measures["spectral_entropy"] = -np.sum(share * log_share, axis=-1)

    # A rhythm is what stands out from the power law of the background.
    octaves = np.log2(frequencies) - np.log2(frequencies).mean()
    slope = mean_product(log_share, octaves) / np.mean(octaves**2)
    excess = log_share - log_share.mean(axis=-1, keepdims=True) - slope[..., np.newaxis] * octaves
    searched = (frequencies >= _PEAK_HZ[0]) & (frequencies <= _PEAK_HZ[1])
    peaks = np.ascontiguousarray(excess[..., searched])
    measures["spectral_slope"] = slope
    measures["peak_height"] = peaks.max(axis=-1)
    measures["peak_frequency"] = np.log(frequencies[searched][peaks.argmax(axis=-1)])
    measures["spectral_roughness"] = np.abs(np.diff(peaks, axis=-1)).mean(axis=-1)
    # The spectrum of the slope weighs a rhythm's harmonics, and not the drift.
    steep = share * frequencies**2
    steep /= steep.sum(axis=-1, keepdims=True)
    measures["slope_entropy"] = -np.sum(steep * np.log(steep + 1e-12), axis=-1)
    return measures

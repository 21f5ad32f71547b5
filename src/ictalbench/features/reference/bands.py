"""A filter bank that gives the same signals, at one working rate, for any sampling rate."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

Singles = NDArray[np.float32]
Analytic = NDArray[np.complex64]
Measures = dict[str, NDArray[np.floating]]

WORKING_RATE = 128.0
#: Clear of drift below, and of mains hum at 50 or 60 Hz above.
PASSBAND = (0.5, 44.0)
BANDS = {
    "slow": (0.5, 2.0),
    "delta": (2.0, 4.0),
    "theta": (4.0, 8.0),
    "alpha": (8.0, 14.0),
    "beta": (14.0, 26.0),
    "gamma": (26.0, 44.0),
}

#: An edge at f Hz rolls off from f / width to f × width. A gentle edge does not ring on spikes.
_EDGE_WIDTH, _MAINS_EDGE_WIDTH = 1.35, 1.1


@dataclass(frozen=True)
class FilterBank:
    """Signals (..., samples) as cosine series, which mirror their ends and leak little."""

    coefficients: Singles
    frequencies: Singles

    @classmethod
    def of(cls, x: Singles, sampling_rate: float, rate: float = WORKING_RATE) -> "FilterBank":
        """Resample `x` to `rate`, by cutting or padding its series."""
        length = round(x.shape[-1] * rate / sampling_rate)
        kept = min(length, x.shape[-1])
        coefficients = np.zeros((*x.shape[:-1], length), dtype=np.float32)
        coefficients[..., :kept] = fft.dct(x, norm="forward")[..., :kept]
        frequencies = np.arange(length, dtype=np.float32) * (sampling_rate / (2 * x.shape[-1]))
        return cls(coefficients, frequencies)

    def signal(self, band: tuple[float, float]) -> Singles:
        """The part within a band."""
        return fft.idct(self.coefficients * self._gain(band), norm="forward", overwrite_x=True)

    def bands(self) -> dict[str, Analytic]:
        """The analytic signal of each of `BANDS`."""
        return {name: self.analytic(band) for name, band in BANDS.items()}

    def analytic(self, band: tuple[float, float]) -> Analytic:
        """The analytic signal of a band: the Hilbert transform turns each cosine into a sine."""
        cosines = self.coefficients * self._gain(band)
        analytic = np.empty(cosines.shape, dtype=np.complex64)
        analytic.imag = fft.idst(np.roll(cosines, -1, axis=-1), norm="forward", overwrite_x=True)
        analytic.real = fft.idct(cosines, norm="forward", overwrite_x=True)
        return analytic

    def _gain(self, band: tuple[float, float]) -> Singles:
        def above(edge: float) -> Singles:
            width = _MAINS_EDGE_WIDTH if edge == PASSBAND[1] else _EDGE_WIDTH
            position = np.log(np.maximum(self.frequencies, 1e-6) / edge) / np.float32(np.log(width))
            return (1 + np.sin(np.pi / 2 * np.clip(position, -1, 1))) / 2

        return above(band[0]) * (1 - above(band[1]))


def mean_product(a: NDArray, b: NDArray) -> NDArray:
    """The mean of a × b along the last axis."""
    return np.vecdot(a, b) / a.shape[-1]


def standardised(x: Singles) -> Singles:
    """Mean 0 and variance 1 along the last axis."""
    centred = x - x.mean(axis=-1, keepdims=True)
    centred /= np.sqrt(mean_product(centred, centred))[..., np.newaxis]
    return centred


def quantiles(x: Singles, *levels: float) -> list[Singles]:
    """The nearest order statistics along the last axis. Sorting beats NumPy's selection here."""
    ordered = np.sort(x, axis=-1)
    return [ordered[..., round(level * (x.shape[-1] - 1))] for level in levels]

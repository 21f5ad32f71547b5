"""Resampling any stretch of a long signal, with a result that does not depend on the stretch."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

import numpy as np

from ictalbench.arrays import Floats

#: Zero crossings of the windowed sinc on each side.
HALF_WIDTH = 16
KAISER_BETA = 7.0
#: Keeps the filter short. Rates with a more awkward ratio are met to about one part in 10^7.
MAX_DENOMINATOR = 5000


@lru_cache(maxsize=64)
def rate_ratio(new_rate: float, old_rate: float) -> Fraction:
    """new / old as a fraction of small whole numbers."""
    if new_rate > old_rate:
        return 1 / rate_ratio(old_rate, new_rate)
    ratio = Fraction(new_rate / old_rate).limit_denominator(MAX_DENOMINATOR)
    return ratio or Fraction(1, round(old_rate / new_rate))


def read_resampled(
    read: Callable[[int, int], Floats], length: int, ratio: Fraction, start: int, stop: int
) -> Floats:
    """Samples `start` to `stop`, at the new rate, of a signal of `length` samples at the old one.

    The stretch is read with the margin that the filter needs, from a sample that lies on both
    grids. Beyond its ends the signal is taken to keep its first and last value.
    """
    from scipy.signal import resample_poly

    up, down = ratio.numerator, ratio.denominator
    margin = HALF_WIDTH * max(up, down) // up + 2
    first = (start * down // up - margin) // down * down
    last = stop * down // up + margin
    padding = (max(-first, 0), max(last - length, 0))
    stretch = np.pad(read(max(first, 0), min(last, length)), ((0, 0), padding), mode="edge")
    resampled = resample_poly(stretch, up, down, axis=1, window=_low_pass(up, down))
    offset = first // down * up
    return resampled[:, start - offset : stop - offset]


@lru_cache(maxsize=16)
def _low_pass(up: int, down: int) -> Floats:
    from scipy.signal import firwin

    factor = max(up, down)
    taps = firwin(2 * HALF_WIDTH * factor + 1, 1 / factor, window=("kaiser", KAISER_BETA))
    # With the same gain in every phase, an amplifier's offset does not turn into a tone.
    phase = np.arange(taps.size) % up
    return taps / (up * np.bincount(phase, taps))[phase]

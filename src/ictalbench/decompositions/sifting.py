"""Empirical mode decomposition, with a compiled sifter."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ictalbench.arrays import Floats, Integers
from ictalbench.compiled import kernel
from ictalbench.decompositions.checks import as_signal, require_counts
from ictalbench.errors import nearest_name

Stop = Literal["sd", "extrema", "fixed"]

_STOPS = ("sd", "extrema", "fixed")
_SD, _EXTREMA, _FIXED = range(3)
_MIRRORED = 2  # knots that each envelope gains at each end
ROUNDING = 1e-13  # a residue that varies by less than this share of the input's peak is flat
_SHORT = 4  # samples of a spline's piece that are written without a loop


class StopRule(NamedTuple):
    """When an IMF is finished, as the kernel takes it."""

    stop: int
    sd_threshold: float
    stable_sifts: int
    limit: int


def emd(
    x: ArrayLike,
    max_imfs: int = 9,
    *,
    stop: Stop = "sd",
    sd_threshold: float = 0.2,
    sifts: int = 10,
    stable_sifts: int = 4,
    max_sifts: int = 1000,
) -> tuple[Floats, Floats]:
    """Split a signal into intrinsic mode functions (IMFs), fastest first, and a residue.

    A sift subtracts the mean of the cubic splines through the maxima and through the minima
    (Huang et al. 1998). Two extrema of each kind are mirrored at each end (Rilling, Flandrin and
    Gonçalves 2003), and a plateau is one extremum, at its middle. An IMF is finished when:

    - `stop="sd"`: sum((h_new - h_old)²) / sum(h_old²) < `sd_threshold` (Alam 2011, eq. 2.7);
    - `stop="extrema"`: the counts of extrema and zero crossings have differed by at most one
      after `stable_sifts` sifts in a row;
    - `stop="fixed"`: it has been sifted `sifts` times.

    The first two give up after `max_sifts`. The decomposition ends at `max_imfs`, or when fewer
    than three extrema are left.

    Returns `imfs` of shape (k, samples), with 0 <= k <= `max_imfs`, and `residue`. They sum to `x`.
    """
    signal = as_signal(x)
    sifter = Sifter(signal.size, stop_rule(stop, sd_threshold, sifts, stable_sifts, max_sifts))
    return with_unit_peak(signal, max_imfs, lambda scaled: sifter.take_imfs(scaled, max_imfs))


def stop_rule(
    stop: Stop, sd_threshold: float, sifts: int, stable_sifts: int, max_sifts: int
) -> StopRule:
    """The checked settings of `emd` that say when an IMF is finished."""
    require_counts(sifts=sifts, stable_sifts=stable_sifts, max_sifts=max_sifts)
    if stop not in _STOPS:
        raise ValueError(f"Unknown stop '{stop}'. {nearest_name(str(stop), _STOPS)}")
    if not sd_threshold > 0:
        raise ValueError(f"sd_threshold must be positive, not {sd_threshold!r}.")
    limit = int(sifts if stop == "fixed" else max_sifts)
    return StopRule(_STOPS.index(stop), float(sd_threshold), int(stable_sifts), limit)


def with_unit_peak(
    signal: Floats, max_imfs: int, take_imfs: Callable[[Floats], list[Floats]]
) -> tuple[Floats, Floats]:
    """The IMFs that `take_imfs` subtracts from a copy with a peak near 1, and what it leaves."""
    require_counts(max_imfs=max_imfs)
    # Scaling by a power of two is exact, and keeps the sums of squares in range in any unit.
    exponent = math.frexp(np.abs(signal).max(initial=0))[1]
    first, second = exponent // 2, exponent - exponent // 2  # 2**exponent itself can overflow
    residue = signal * 2.0**-first * 2.0**-second
    parts = np.array([*take_imfs(residue), residue])
    parts *= 2.0**first
    parts *= 2.0**second
    return parts[:-1], parts[-1]


class Sifter:
    """Sifts signals of one length, whose peak is near 1, in working memory that it keeps."""

    def __init__(self, samples: int, rule: StopRule) -> None:
        self._rule = rule
        self._indices = np.empty((2, samples + 2 * _MIRRORED), np.int64)
        self._scratch = np.empty((5, samples + 2 * _MIRRORED + _SHORT))

    def take_imfs(self, residue: Floats, most: int) -> list[Floats]:
        """Subtract up to `most` IMFs from `residue`, in place, and return them."""
        imfs: list[Floats] = []
        imf = np.empty(residue.size)
        while len(imfs) < most and _take_imf(
            residue, imf, *self._rule, self._indices, self._scratch
        ):
            imfs.append(imf)
            imf = np.empty(residue.size)
        return imfs


@kernel(fastmath={"reassoc", "contract"})
def _take_imf(
    residue: Floats,
    h: Floats,
    stop: int,
    sd_threshold: float,
    stable_sifts: int,
    limit: int,
    indices: Integers,
    scratch: Floats,
) -> bool:
    """Move the first IMF of `residue` into `h`. False if there is only a trend."""
    varies = False
    for i in range(h.size):
        h[i] = residue[i]
        varies |= abs(residue[i] - residue[0]) > ROUNDING
    if not varies:
        return False
    extrema, times = indices[0], indices[1]
    values, slopes, ratios = scratch[0], scratch[1], scratch[2]
    stable = 0
    for done in range(limit):
        count = _find_extrema(h, extrema)
        if count < 3:
            return False
        if stop == _EXTREMA and done > 0:
            stable = stable + 1 if abs(count - _count_zero_crossings(h)) <= 1 else 0
            if stable == stable_sifts:
                break
        for kind in range(2):
            knots = _place_knots(h, extrema[:count], kind, times, values)
            _solve_slopes(times[:knots], values, slopes, ratios)
            _write_spline(times[:knots], values, slopes, h.size, scratch[3 + kind])
        change = energy = 0.0
        for i in range(h.size):
            mean = 0.5 * (scratch[3, i] + scratch[4, i])
            change += mean * mean
            energy += h[i] * h[i]
            h[i] -= mean
        if stop == _SD and change < sd_threshold * energy:
            break
    for i in range(h.size):
        residue[i] -= h[i]
    return True


@kernel()
def _find_extrema(h: Floats, extrema: Integers) -> int:
    """Write the positions of the extrema, in which maxima and minima alternate; count them."""
    count = 0
    ties = 0
    for i in range(h.size - 1):
        ties += h[i] == h[i + 1]
    if ties == 0:
        # Without a branch, as the turns of a noisy signal cannot be predicted.
        rising = h[1] > h[0]
        ahead = h[2:]
        here = h[1:]
        for i in range(ahead.size):
            rises = ahead[i] > here[i]
            extrema[np.uint64(count)] = i + 1
            count += rises != rising
            rising = rises
        return count
    direction = 0
    plateau_start = 0
    for i in range(h.size - 1):
        if h[i + 1] != h[i]:
            step = 1 if h[i + 1] > h[i] else -1
            if step == -direction:
                extrema[count] = (plateau_start + i) // 2
                count += 1
            direction = step
            plateau_start = i + 1
    return count


@kernel()
def _count_zero_crossings(h: Floats) -> int:
    count = 0
    previous = 0.0
    for value in h:
        count += value * previous < 0
        if value != 0:
            previous = value
    return count


@kernel()
def _place_knots(h: Floats, extrema: Integers, kind: int, times: Integers, values: Floats) -> int:
    """Write the knots of the envelope through extrema[kind::2], ends included; count them."""
    knots = 0
    for side in range(2):
        # Seen from its own end, the right side is the same problem as the left.
        end = side * (h.size - 1)
        inward = extrema[:: 1 - 2 * side]
        own = (kind + side * (extrema.size - 1)) % 2  # this envelope's first place in `inward`
        axis, first, through_end = _choose_mirror(h, inward, end, own)
        start = knots
        if through_end:
            times[knots], values[knots] = end, h[end]
            knots += 1
        while knots - start < _MIRRORED and first < inward.size:
            times[knots], values[knots] = 2 * axis - inward[first], h[inward[first]]
            knots += 1
            first += 2
        if side == 0:
            last = knots - 1
            for i in range(knots // 2):
                times[i], times[last - i] = times[last - i], times[i]
                values[i], values[last - i] = values[last - i], values[i]
            for i in range(kind, extrema.size, 2):
                times[knots], values[knots] = extrema[i], h[extrema[i]]
                knots += 1
    return knots


@kernel()
def _choose_mirror(h: Floats, inward: Integers, end: int, own: int) -> tuple[int, int, bool]:
    """The mirror's position, the first extremum to reflect, and whether the end is a knot."""
    nearest, second = h[inward[0]], h[inward[1]]
    if h[end] <= second if nearest > second else h[end] >= second:
        return end, own, own == 1  # the end lies outside the envelope, so it acts as an extremum
    # Reflect about the nearest extremum, provided that both envelopes then reach past the end.
    farthest = min(2 * _MIRRORED, inward.size - 1)
    if abs(inward[farthest - 1] - inward[0]) >= abs(inward[0] - end):
        return inward[0], 2 - own, False
    return end, own, False


@kernel(fastmath={"contract"})
def _solve_slopes(times: Integers, values: Floats, slopes: Floats, ratios: Floats) -> None:
    """The slopes at the knots of the not-a-knot cubic spline, by the Thomas algorithm."""
    last = times.size - 1
    left, right = float(times[1] - times[0]), float(times[2] - times[1])
    before, after = (values[1] - values[0]) / left, (values[2] - values[1]) / right
    span = left + right
    if last == 2:  # three knots define a parabola
        bend = (after - before) / span
        slopes[0] = before - bend * left
        slopes[1] = before + bend * left
        slopes[2] = after + bend * right
        return
    ratio = span / right
    slope = ((left + 2 * span) * right * before + left * left * after) / (span * right)
    ratios[0], slopes[0] = ratio, slope
    right, after = left, before
    for i in range(1, last):
        left, before = right, after
        right = float(times[i + 1] - times[i])
        after = (values[i + 1] - values[i]) / right
        inverse = 1 / (2 * (left + right) - right * ratio)
        ratio = left * inverse
        slope = (3 * (right * before + left * after) - right * slope) * inverse
        ratios[i], slopes[i] = ratio, slope
    span = left + right
    closing = (right * right * before + (2 * span + right) * left * after) / span
    slope = (closing - span * slope) / (left - span * ratio)
    slopes[last] = slope
    for i in range(last - 1, -1, -1):
        slope = slopes[i] - ratios[i] * slope
        slopes[i] = slope


@kernel(fastmath={"contract"})
def _write_spline(times: Integers, values: Floats, slopes: Floats, size: int, out: Floats) -> None:
    """The spline at each of `size` samples, which the knots span. `out` has room for a few more."""
    for k in range(times.size - 1):
        origin = times[k]
        start = min(max(origin, 0), size)
        stop = size if k == times.size - 2 else min(times[k + 1], size)
        inverse = 1 / (times[k + 1] - origin)
        value, slope = values[k], slopes[k]
        chord = (values[k + 1] - value) * inverse
        excess = (slope + slopes[k + 1] - 2 * chord) * inverse
        square, cube = (chord - slope) * inverse - excess, excess * inverse
        # The lengths of short pieces cannot be predicted. The next piece overwrites any excess.
        for step in range(_SHORT):
            t = float(start - origin + step)
            out[np.uint64(start + step)] = value + t * (slope + t * (square + t * cube))
        for i in range(start + _SHORT, stop):
            t = float(np.int32(i - origin))
            # An unsigned index spares numba's test for a negative one, so the loop vectorises.
            out[np.uint64(i)] = value + t * (slope + t * (square + t * cube))

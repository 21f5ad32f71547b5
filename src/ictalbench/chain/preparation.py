"""Picks the channel, and resamples, filters and crops a segment."""

import functools
from fractions import Fraction

import numpy as np

from ictalbench.arrays import Floats
from ictalbench.chain.spec import Filter, Preparation
from ictalbench.errors import UnsupportedError

#: Rates that differ by less than this share count as one.
_SAME_RATE = 1e-3


def prepared_rate(sampling_rate: float, preparation: Preparation) -> float:
    """The rate of what `prepare` returns."""
    wanted = preparation.sampling_rate
    return sampling_rate if wanted is None or _are_alike(wanted, sampling_rate) else wanted


def prepare(signal: Floats, sampling_rate: float, preparation: Preparation) -> Floats:
    """Apply `preparation` to a signal of shape (channels, samples)."""
    if preparation.channel is not None:
        if preparation.channel > len(signal):
            raise UnsupportedError(f"there is no channel {preparation.channel}")
        signal = signal[preparation.channel - 1 : preparation.channel]
    rate = prepared_rate(sampling_rate, preparation)
    signal = resample(signal, sampling_rate, rate)
    if preparation.filter is not None:
        signal = apply_filter(signal, rate, preparation.filter)
    if preparation.crop is not None:
        length = preparation.crop.length(rate)
        if length > signal.shape[-1] and preparation.sampling_rate is None:
            raise UnsupportedError(f"it is shorter than the {length} samples to be kept")
        signal = signal[:, :length]
    return signal


def adaptations(
    sampling_rate: float, preparation: Preparation, samples: float = np.inf
) -> list[str]:
    """How `prepare` departs from the settings at this rate, for a result of `samples`."""
    notes = []
    rate = prepared_rate(sampling_rate, preparation)
    if rate != sampling_rate:
        notes.append(f"resampled from {sampling_rate:g} Hz to the method's {rate:g} Hz")
    high = preparation.filter.high if preparation.filter else None
    if high is not None and high >= rate / 2:
        notes.append(
            f"the low-pass at {high:g} Hz is left out: the signal holds nothing above its Nyquist "
            f"frequency, {rate / 2:g} Hz"
        )
    if preparation.crop and preparation.sampling_rate and samples < preparation.crop.length(rate):
        seconds = preparation.crop.length(rate) / rate
        notes.append(f"segments shorter than the method's {seconds:.3g} s are taken whole")
    return notes


def resample(signal: Floats, given: float, wanted: float) -> Floats:
    """Along the last axis. The ends are continued by reflection, so that they do not ring."""
    if _are_alike(given, wanted):
        return signal
    from scipy.signal import resample_poly

    if signal.shape[-1] < 2:
        raise UnsupportedError("one sample cannot be resampled")
    up, down, taps = _polyphase(given, wanted)
    # The phases' gains differ slightly, which would turn an offset into a ripple.
    level = signal.mean(axis=-1, keepdims=True)
    changed = resample_poly(signal - level, up, down, axis=-1, window=taps, padtype="antireflect")
    return np.ascontiguousarray(changed[..., : max(1, round(signal.shape[-1] * up / down))] + level)


def _are_alike(first: float, second: float) -> bool:
    return abs(first / second - 1) < _SAME_RATE


@functools.cache
def _polyphase(given: float, wanted: float) -> tuple[int, int, Floats]:
    from scipy.signal import firwin

    if not 1e-3 < wanted / given < 1e3:
        raise UnsupportedError(f"{given:g} Hz is too far from {wanted:g} Hz to be resampled")
    ratio = Fraction(min(given, wanted) / max(given, wanted)).limit_denominator(2000)
    small, large = ratio.numerator, ratio.denominator
    taps = firwin(20 * large + 1, 1 / large, window=("kaiser", 5.0))
    return (small, large, taps) if wanted < given else (large, small, taps)


def apply_filter(signal: Floats, sampling_rate: float, band: Filter) -> Floats:
    from scipy.signal import sosfilt, sosfiltfilt

    sections = _design(band, sampling_rate)
    if sections is None:
        return signal
    if not band.zero_phase:
        return np.asarray(sosfilt(sections, signal))
    try:
        return np.ascontiguousarray(sosfiltfilt(sections, signal))
    except ValueError as error:
        raise UnsupportedError(
            f"{signal.shape[-1]} samples are too few for a filter of order {band.order}"
        ) from error


@functools.cache
def _design(band: Filter, sampling_rate: float) -> Floats | None:
    from scipy.signal import butter

    nyquist = sampling_rate / 2
    if band.low is not None and band.low >= nyquist:
        raise UnsupportedError(
            f"the filter's band starts at {band.low:g} Hz, above the Nyquist frequency, "
            f"{nyquist:g} Hz"
        )
    high = band.high if band.high is not None and band.high < nyquist else None
    if band.low is None and high is None:
        return None
    kind = "bandpass" if band.low and high else "highpass" if band.low else "lowpass"
    edges = [band.low, high] if kind == "bandpass" else band.low or high
    return np.asarray(butter(band.order, edges, kind, fs=sampling_rate, output="sos"))

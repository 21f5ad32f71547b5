"""Splits a segment into named components."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ictalbench.arrays import Floats
from ictalbench.chain.loading import bind, blamed_on
from ictalbench.chain.spec import SIGNAL, Call


@dataclass(frozen=True)
class Decomposed:
    """The components of one segment, each (channels, samples) at its own rate.

    A component that one channel lacks is NaN there. `shape` and `sampling_rate` are the signal's.
    """

    id: str
    shape: tuple[int, int]
    sampling_rate: float
    components: Mapping[str, Floats]
    rates: Mapping[str, float]

    def has(self, name: str) -> bool:
        return all(term in self.components for term in name.split("+"))

    def component(self, name: str) -> tuple[Floats, float] | None:
        """A component, or a sum such as `imf3+imf4`, with its rate. None where it is absent."""
        if not self.has(name):
            return None
        terms = name.split("+")
        if len(terms) == 1:
            return self.components[name], self.rates[name]
        with blamed_on(f"the sum '{name}'"):
            if len({self.rates[term] for term in terms}) > 1:
                raise ValueError("its terms have different sampling rates")
            return np.sum([self.components[term] for term in terms], axis=0), self.rates[terms[0]]


def decompose(
    segment_id: str, signal: Floats, sampling_rate: float, call: Call | None, seed: int
) -> Decomposed:
    """Decompose each channel of a prepared signal. A channel that holds NaN has no components."""
    shape = (signal.shape[0], signal.shape[1])
    if call is None:
        return Decomposed(
            segment_id, shape, sampling_rate, {SIGNAL: signal}, {SIGNAL: sampling_rate}
        )
    components: dict[str, Floats] = {}
    method = bind(call, sampling_rate=sampling_rate, seed=seed)
    with blamed_on(f"decomposition '{call.name}' ({call.target}) on segment '{segment_id}'"):
        for channel in np.flatnonzero(np.isfinite(signal).all(axis=1)):
            for name, values in _by_name(method(signal[channel].copy())).items():
                if name not in components:
                    components[name] = np.full((len(signal), len(values)), np.nan)
                components[name][channel] = values
    rates = {
        name: sampling_rate * _rate_ratio(name, call, components, shape[1]) for name in components
    }
    return Decomposed(segment_id, shape, sampling_rate, components, rates)


def _by_name(result: Any) -> dict[str, Floats]:
    if isinstance(result, Mapping):
        named = {str(name): values for name, values in result.items()}
    elif isinstance(result, tuple) and len(result) == 2 and np.ndim(result[0]) == 2:
        named = {f"imf{level}": imf for level, imf in enumerate(result[0], 1)}
        named["residue"] = result[1]
    else:
        named = {f"c{number}": values for number, values in enumerate(result, 1)}
    if any(np.ndim(values) != 1 or np.iscomplexobj(values) for values in named.values()):
        raise ValueError("each component that it returns must be a real array of one dimension")
    return {name: np.asarray(values, dtype=np.float64) for name, values in named.items()}


def _rate_ratio(name: str, call: Call, components: Mapping[str, Floats], samples: int) -> float:
    length = components[name].shape[1]
    if name == "coefficients" and call.builtin:
        return 1.0
    # Wavelet coefficients are padded at the ends, so their count overstates their rate.
    if length != samples and call.builtin:
        if level := re.fullmatch(r"[ad](\d+)", name):
            return 0.5 ** int(level[1])
        return 1 / len(components)
    return length / samples

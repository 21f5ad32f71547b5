"""Checks of the input that the decompositions share."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from ictalbench.arrays import Floats


def as_signal(x: ArrayLike) -> Floats:
    """A float64 copy of one real, finite signal."""
    if np.iscomplexobj(x):
        raise ValueError("The signal must be real, not complex.")
    signal = np.array(x, dtype=np.float64, order="C")
    if signal.ndim != 1:
        raise ValueError(f"Expected one signal of shape (samples,), not the shape {signal.shape}.")
    if not np.isfinite(signal).all():
        raise ValueError("The signal holds NaN or infinite samples.")
    return signal


def require_counts(**settings: int) -> None:
    """Raise ValueError unless each setting is a positive integer."""
    for name, value in settings.items():
        if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
            raise ValueError(f"{name} must be a positive integer, not {value!r}.")


def check_noise(trials: int, name: str, size: float) -> None:
    """Raise ValueError unless an ensemble has trials, and its noise a size."""
    require_counts(trials=trials)
    if not 0 < size < np.inf:
        raise ValueError(f"{name} must be a positive number, not {size!r}.")


def is_trend(signal: Floats) -> bool:
    """Whether a signal has fewer than three extrema, and so no IMF."""
    steps = np.sign(np.diff(signal))
    return bool(np.count_nonzero(np.diff(steps[steps != 0])) < 3)

"""What the classifiers of raw signal share: checks of shape, scaling, and missing channels."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from ictalbench.arrays import Booleans, Floats, Integers
from ictalbench.classifiers.base import Classifier
from ictalbench.errors import ConfigError, UnsupportedError

_FLAT = 1e-6  # a channel whose SD is below this share of the usual one holds only rounding noise
#: Added to the diagonal of a covariance, as channels can be flat, or sums of one another.
FLOOR = 1e-6


class RawClassifier(Classifier):
    """A classifier of (segments, channels, samples).

    Each channel of a segment loses its mean, and all are divided by one number, `scale_`: the
    median SD in the training segments. A channel that holds NaN is missing. If that is so in all
    the training segments, it is never used. Otherwise it is estimated from the other channels, by
    linear regression on the training segments.
    """

    _least_samples = 2

    def _training_rows(self, X: ArrayLike, y: ArrayLike) -> tuple[Floats, Integers]:
        signals, labels = _as_segments(X), np.asarray(y)
        if labels.shape != (len(signals),):
            raise ValueError(f"y has the shape {labels.shape}, for {len(signals)} segments.")
        _, self.n_features_in_, self.n_samples_ = signals.shape
        if self.n_samples_ < self._least_samples:
            raise UnsupportedError(
                f"{type(self).__name__} needs segments of at least {self._least_samples} samples, "
                f"and these have {self.n_samples_}."
            )
        codes = self._learn_classes(labels)
        self.used_ = np.isfinite(signals).all(axis=2).any(axis=0)
        centred = _centred(signals[:, self.used_])[0]
        spreads = centred.std(axis=2)
        if not spreads.any():
            raise UnsupportedError("Every channel of the training segments is flat or missing.")
        self.scale_ = float(np.median(spreads[spreads > 0]))
        # Each segment counts alike, or a few artefacts would decide the regression.
        products = centred @ centred.mT
        powers = np.trace(products, axis1=1, axis2=2)
        self.covariance_ = (products[powers > 0] / powers[powers > 0, None, None]).mean(axis=0)
        return self._prepared(signals), codes

    def _prediction_rows(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        signals = _as_segments(X)
        if signals.shape[1:] != (self.n_features_in_, self.n_samples_):
            raise UnsupportedError(
                f"{type(self).__name__} was trained on {self.n_features_in_} channels × "
                f"{self.n_samples_} samples, and got {signals.shape[1]} × {signals.shape[2]}."
            )
        return self._prepared(signals)

    def _prepared(self, signals: Floats) -> Floats:
        centred, present = _centred(signals[:, self.used_])
        centred /= self.scale_
        for row in np.flatnonzero(~present.all(axis=1)):
            known = present[row]
            centred[row, ~known] = self._regression(known) @ centred[row, known]
        centred[centred.std(axis=2) < _FLAT] = 0
        return np.ascontiguousarray(centred)  # numba compiles anew for each layout

    def _regression(self, known: Booleans) -> Floats:
        """The weights of the known channels in each of the others."""
        among = self.covariance_[np.ix_(known, known)] + FLOOR * np.eye(known.sum())
        return np.linalg.solve(among, self.covariance_[np.ix_(known, ~known)]).T


@contextmanager
def needing(extra: str) -> Iterator[None]:
    """Around the import of an optional library."""
    try:
        yield
    except ImportError as error:
        raise ConfigError(
            f"{error}. In the folder of ictalbench's source, run: pip install '.[{extra}]'"
        ) from error


def _as_segments(X: ArrayLike) -> Floats:
    if isinstance(X, list | tuple) and len(shapes := {np.shape(segment) for segment in X}) > 1:
        raise UnsupportedError(
            f"Raw segments must all have one shape, and these range from {min(shapes)} to "
            f"{max(shapes)}. Crop them, or cut them into windows."
        )
    signals = np.asarray(X, dtype=np.float64)
    if signals.ndim != 3 or not signals.size:
        raise UnsupportedError(
            f"This classifier takes raw (segments, channels, samples), not the shape "
            f"{signals.shape}. Give it no feature set."
        )
    return signals


def _centred(signals: Floats) -> tuple[Floats, Booleans]:
    """The channels less their means, with zeros for a missing one; and which are present."""
    present = np.asarray(np.isfinite(signals).all(axis=2))
    filled = np.where(present[..., np.newaxis], signals, 0.0)
    filled -= filled[..., :1].copy()  # so that a constant becomes exactly zero
    return filled - filled.mean(axis=2, keepdims=True), present

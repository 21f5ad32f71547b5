"""The classifier of the adaptive method."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize
from scipy.special import log_softmax

from ictalbench.arrays import Booleans, Floats, Integers
from ictalbench.classifiers.base import ProbabilityClassifier

#: Standardised features are cut off here, so that one artefact cannot outvote the others.
_CLIP = 3.0
#: With fewer rows of a class that have a background, only the fallback is fitted.
_LEAST_ROWS = 5
#: With no background, a rhythm that someone always has looks like a seizure. So where seizures
#: were learnt against a background, the fallback's log odds for one are lowered by this much.
_CAUTION = 1.0


class _Regression(NamedTuple):
    mean: Floats
    scale: Floats
    coef: Floats
    intercept: Floats


class AdaptiveClassifier(ProbabilityClassifier):
    """Two ridge logistic regressions, for the two halves of a feature set with `relative: true`.

    One judges rows that have a background. The other is the fallback for rows whose first half,
    the changes, is zero; it sees only the measures that ignore gain. Neither is told which rows
    have a background, as that would give away their place in a recording.

    With two classes and a background, all weights have one sign. So a seizure that is stronger
    than any in training cannot score lower, and quirks of one amplifier are hard to learn.
    """

    def __init__(self, penalty: float = 0.1) -> None:
        self.penalty = penalty

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Fit. The penalty is set against the mean loss, so more rows do not weaken it."""
        self._require_positive("penalty")
        rows, codes = self._training_rows(X, y)
        judged = _has_background(rows)
        unjudged = rows.copy()
        unjudged[:, : rows.shape[1] // 2] = 0
        counts = np.bincount(codes[judged], minlength=len(self.classes_))
        has_backgrounds = counts.min() >= _LEAST_ROWS
        monotone = has_backgrounds and len(counts) == 2
        fallback = main = self._regression(unjudged, codes, monotone)
        if has_backgrounds:
            main = self._regression(rows[judged], codes[judged], monotone)
        if monotone:
            fallback.intercept[np.argmax(main.coef.sum(axis=0))] -= _CAUTION
        pairs = zip(fallback, main, strict=True)
        self.mean_, self.scale_, self.coef_, self.intercept_ = map(np.array, pairs)
        return self

    def _class_scores(self, rows: Floats) -> Floats:
        scores = np.empty((len(rows), len(self.classes_)))
        judged = _has_background(rows)
        for model, own in enumerate((~judged, judged)):
            scaled = _scaled(rows[own], self.mean_[model], self.scale_[model])
            scores[own] = scaled @ self.coef_[model] + self.intercept_[model]
        return scores

    def _regression(self, rows: Floats, codes: Integers, monotone: bool) -> _Regression:
        classes = len(self.classes_)
        weights = 1 / (classes * np.bincount(codes)[codes])
        mean, varies = weights @ rows, np.ptp(rows, axis=0) > 0
        scale = np.where(varies, np.sqrt(weights @ (rows - mean) ** 2), 1.0)
        scaled, targets = _scaled(rows, mean, scale) * varies, np.eye(classes)[codes]

        def loss(flat: Floats) -> tuple[float, Floats]:
            coef, offsets = flat[:-classes].reshape(-1, classes), flat[-classes:]
            logs = log_softmax(scaled @ coef + offsets, axis=1)
            errors = weights[:, np.newaxis] * (np.exp(logs) - targets)
            gradient = scaled.T @ errors + 2 * self.penalty * coef
            value = self.penalty * np.sum(coef**2) - weights @ (targets * logs).sum(axis=1)
            return value, np.r_[gradient.ravel(), errors.sum(axis=0)]

        free, falling, rising = (None, None), (None, 0), (0, None)
        # Either class may be the seizures.
        signs = [[falling, rising], [rising, falling]] if monotone else [[free] * classes]
        start = np.zeros((len(mean) + 1) * classes)
        fits = [
            minimize(loss, start, jac=True, bounds=own * len(mean) + [free] * classes, tol=1e-11)
            for own in signs
        ]
        best = min(fits, key=lambda fit: fit.fun).x
        return _Regression(mean, scale, best[:-classes].reshape(-1, classes), best[-classes:])


def _has_background(rows: Floats) -> Booleans:
    return np.count_nonzero(rows[:, : rows.shape[1] // 2], axis=1) > 0


def _scaled(rows: Floats, mean: Floats, scale: Floats) -> Floats:
    return np.clip((rows - mean) / scale, -_CLIP, _CLIP)

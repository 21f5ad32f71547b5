"""Support vector machines, with one machine for each pair of classes."""

import itertools
import math
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field
from scipy.special import expit

from ictalbench.arrays import Floats, Integers
from ictalbench.compiled import kernel
from ictalbench.detection.model_file.forms.base import Form, NoFormError
from ictalbench.detection.model_file.shapes import check_indices, require

_KERNELS = ("linear", "poly", "rbf", "sigmoid")
_SHAPES = {
    "vectors": "finite vectors features",
    "codes": "whole vectors",
    "weights": "finite opponents vectors",
    "intercept": "finite pairs",
}
_LEAST_PROBABILITY = 1e-7


class _Machines(Form):
    """The margin of a pair is positive for its earlier class."""

    vectors: np.ndarray
    #: The position of each vector's class in `classes_`.
    codes: np.ndarray
    #: The weight of each vector against each class but its own.
    weights: np.ndarray
    intercept: np.ndarray
    kernel: Literal["linear", "poly", "rbf", "sigmoid"]
    gamma: float = Field(ge=0)
    coef0: float
    degree: int = Field(ge=0, le=1000)

    def check(self, features: int) -> None:
        super().check(features)
        count = len(self.classes_)
        check_indices("codes", self.codes, count)
        fits = len(self.weights) == count - 1 and len(self.intercept) == math.comb(count, 2)
        require(fits, "its machines are for other classes")

    def _pairs(self) -> list[tuple[int, int]]:
        return list(itertools.combinations(range(len(self.classes_)), 2))

    def _margins(self, rows: Floats) -> Floats:
        """(rows, pairs)"""
        require(rows.shape[1:] == self.vectors.shape[1:], "the rows have other features")
        sums = _weighted_sums(
            np.ascontiguousarray(rows, np.float64),
            np.ascontiguousarray(self.vectors, np.float64),
            np.ascontiguousarray(self.weights, np.float64),
            self.codes.astype(np.int64),
            np.array(self._pairs()),
            (_KERNELS.index(self.kernel), self.gamma, self.coef0, self.degree),
        )
        return sums + self.intercept


class SupportVectors(_Machines):
    """A class's score is its count of votes, with ties broken by the margins."""

    SHAPES = _SHAPES

    @classmethod
    def of(cls, fitted: Any) -> "Self | CalibratedSupportVectors":
        is_by_pair = fitted.decision_function_shape == "ovo" and len(fitted.classes_) > 2
        if fitted.kernel not in _KERNELS or is_by_pair:
            raise NoFormError
        counts, vectors = fitted._n_support, fitted.support_vectors_
        check_indices("the count of vectors", counts, len(vectors) + 1)
        sign = -1 if len(fitted.classes_) == 2 else 1  # scikit-learn turns a lone margin round
        fields = {
            "classes_": fitted.classes_,
            "vectors": vectors,
            "codes": np.repeat(np.arange(len(counts)), counts),
            "weights": sign * fitted.dual_coef_,
            "intercept": sign * fitted.intercept_,
            "kernel": fitted.kernel,
            "gamma": float(fitted._gamma),
            "coef0": float(fitted.coef0),
            "degree": int(fitted.degree),
        }
        if getattr(fitted, "probability", False) is True:
            return CalibratedSupportVectors(**fields, slope=fitted._probA, offset=fitted._probB)
        return cls(**fields)

    def decision_function(self, rows: Floats) -> Floats:
        margins = self._margins(rows)
        if len(self.classes_) == 2:
            return -margins[:, 0]
        votes, sums = np.zeros((2, len(rows), len(self.classes_)))
        for (first, second), margin in zip(self._pairs(), margins.T, strict=True):
            votes[:, first] += margin >= 0
            votes[:, second] += margin < 0
            sums[:, first] += margin
            sums[:, second] -= margin
        return votes + sums / (3 * (np.abs(sums) + 1))


class CalibratedSupportVectors(_Machines):
    """Platt's scaling of each pair's margin, joined into one probability for each class."""

    SHAPES = _SHAPES | {"slope": "finite pairs", "offset": "finite pairs"}

    slope: np.ndarray
    offset: np.ndarray

    def predict_proba(self, rows: Floats) -> Floats:
        earlier = expit(-(self._margins(rows) * self.slope + self.offset))
        earlier = earlier.clip(_LEAST_PROBABILITY, 1 - _LEAST_PROBABILITY)
        wins = np.zeros((len(rows), len(self.classes_), len(self.classes_)))
        first, second = np.transpose(self._pairs())
        wins[:, first, second], wins[:, second, first] = earlier, 1 - earlier
        return np.array([_coupled(own) for own in wins])


def _coupled(wins: Floats) -> Floats:
    """The second method of Wu, Lin and Weng (2004), stopped where LIBSVM stops it."""
    count = len(wins)
    form = np.diag((wins**2).sum(axis=0)) - wins * wins.T
    shares = np.full(count, 1 / count)
    for _ in range(max(100, count)):
        if np.abs(form @ shares - shares @ form @ shares).max() < 0.005 / count:
            break
        for at in range(count):
            shares[at] += (shares @ form @ shares - form[at] @ shares) / form[at, at]
            shares /= shares.sum()
    return shares


@kernel()
def _weighted_sums(
    rows: Floats,
    vectors: Floats,
    weights: Floats,
    codes: Integers,
    pairs: Integers,
    settings: tuple[int, float, float, int],
) -> Floats:
    """Term by term in the order of the vectors, so that it rounds as the fitted machine does."""
    kind, gamma, coef0, degree = settings
    sums = np.zeros((len(rows), len(pairs)))
    difference = np.empty(rows.shape[1])
    for row in range(len(rows)):
        for at in range(len(vectors)):
            if kind == 2:
                for column in range(difference.size):
                    difference[column] = rows[row, column] - vectors[at, column]
                similarity = math.exp(-gamma * np.dot(difference, difference))
            else:
                similarity = np.dot(rows[row], vectors[at])
                if kind == 1:
                    similarity = (gamma * similarity + coef0) ** degree
                elif kind == 3:
                    similarity = math.tanh(gamma * similarity + coef0)
            for pair in range(len(pairs)):
                first, second = pairs[pair, 0], pairs[pair, 1]
                if codes[at] == first:
                    sums[row, pair] += weights[second - 1, at] * similarity
                elif codes[at] == second:
                    sums[row, pair] += weights[first, at] * similarity
    return sums

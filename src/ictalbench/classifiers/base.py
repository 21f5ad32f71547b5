"""What the classifiers share: checks of input and settings, and the rule that picks a class."""

from numbers import Integral, Real
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ictalbench.arrays import Floats, Integers
from ictalbench.errors import UnsupportedError


class Classifier(ClassifierMixin, BaseEstimator):
    """A classifier that gives each class a score, and predicts the class with the highest."""

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """The class of each row."""
        best = self._class_scores(self._prediction_rows(X)).argmax(axis=1)
        return self.classes_[best]

    def _class_scores(self, rows: Floats) -> Floats:
        """Scores of shape (rows, classes)."""
        raise NotImplementedError

    def _training_rows(self, X: ArrayLike, y: ArrayLike) -> tuple[Floats, Integers]:
        """Set `classes_`; return the checked rows, and each one's index into `classes_`."""
        if self._is_plain(X) and _is_codes(y, len(X)):
            rows, labels, self.n_features_in_ = X, y, X.shape[1]
        else:
            rows, labels = validate_data(self, X, y, dtype=np.float64)
            check_classification_targets(labels)
        return rows, self._learn_classes(labels)

    def _learn_classes(self, labels: NDArray[Any]) -> Integers:
        self.classes_, codes = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2:
            raise UnsupportedError("The training data hold only one class.")
        return codes

    def _prediction_rows(self, X: ArrayLike) -> Floats:
        if self._is_plain(X) and X.shape[1] == getattr(self, "n_features_in_", None):
            return X
        check_is_fitted(self)
        return validate_data(self, X, dtype=np.float64, reset=False)

    def _is_plain(self, X: ArrayLike) -> TypeGuard[Floats]:
        """Whether scikit-learn's checks would pass X as it is. They cost more than a small fit."""
        return (
            type(X) is np.ndarray
            and X.dtype == np.float64
            and X.ndim == 2
            and X.size > 0
            and not hasattr(self, "feature_names_in_")
            and bool(np.isfinite(X).all())
        )

    def _require_positive(self, *names: str, integer: bool = False) -> None:
        kind, noun = (Integral, "integer") if integer else (Real, "number")
        for name in names:
            value = getattr(self, name)
            if (
                isinstance(value, bool)
                or not isinstance(value, kind)
                or not 0 < float(value) < np.inf
            ):
                raise ValueError(f"{name} must be a positive {noun}, not {value!r}.")


class ProbabilityClassifier(Classifier):
    """A classifier whose scores are log probabilities, up to a constant for each row."""

    def predict_proba(self, X: ArrayLike) -> Floats:
        """The probability of each class, in the order of `classes_`."""
        return softmax(self._class_scores(self._prediction_rows(X)))


class MarginClassifier(Classifier):
    """A classifier whose scores are not probabilities."""

    def decision_function(self, X: ArrayLike) -> Floats:
        """A score for each class; with two classes, one score that is positive for the later."""
        scores = self._class_scores(self._prediction_rows(X))
        return (scores[:, 1] - scores[:, 0]) / 2 if scores.shape[1] == 2 else scores


def softmax(scores: Floats) -> Floats:
    """exp(scores), scaled so that each row sums to one, without overflow."""
    weights = np.exp(scores - scores.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)


def linear_scores(margins: Floats) -> Floats:
    """Scores for each class, from those of a linear model, which has one column for two classes."""
    return margins if margins.shape[1] > 1 else np.hstack([-margins, margins]) / 2


def log_sum_exp(logs: Floats) -> Floats:
    """ln Σ exp(logs) along each row, without overflow."""
    highest = np.maximum(logs.max(axis=1), np.finfo(float).min)
    with np.errstate(divide="ignore"):
        return np.log(np.exp(logs - highest[:, np.newaxis]).sum(axis=1)) + highest


def _is_codes(y: ArrayLike, count: int) -> TypeGuard[Integers]:
    return type(y) is np.ndarray and y.dtype.kind == "i" and y.shape == (count,)


def signed_targets(codes: Integers, classes: int) -> Floats:
    """One column for each class: +1 in a row's own, and -1 in the others."""
    return 2 * np.eye(classes)[codes] - 1

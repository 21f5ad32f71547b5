"""Quick equals of scikit-learn's classifiers, for the thousands of small fits of a sweep.

On a few hundred rows, scikit-learn spends most of its time on checking and dispatching arrays.
A stand-in predicts the same classes, with the same probabilities up to rounding.
"""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from scipy.special import expit

from ictalbench.arrays import Floats, Integers
from ictalbench.classifiers.base import Classifier, ProbabilityClassifier, linear_scores

_MOST_NEIGHBOUR_ROWS = 5000  # beyond this, scikit-learn's own search is faster
_PAIRS_AT_ONCE = 2**18


def stand_in(target: str, settings: dict[str, Any], labels: Integers) -> Classifier | None:
    """An unfitted equal of `target(**settings)` for rows with these labels, if there is one.

    There is none for other settings than the common ones, or for invalid values, so scikit-learn
    still reports those.
    """
    if labels.min() == labels.max():
        return None
    rows = len(labels)
    if target == "sklearn.linear_model:LogisticRegression":
        plain = all(
            (name == "C" and type(value) in (int, float) and 0 < value < np.inf)
            or (name == "max_iter" and type(value) is int and value > 0)
            or (name == "class_weight" and value in (None, "balanced"))
            for name, value in settings.items()
        )
        return QuickLogisticRegression(**settings) if plain else None
    if target == "sklearn.neighbors:KNeighborsClassifier" and rows <= _MOST_NEIGHBOUR_ROWS:
        count = settings.get("n_neighbors", 5)
        plain = settings.keys() <= {"n_neighbors"} and type(count) is int and 0 < count < rows
        return QuickNeighbours(count) if plain else None
    return None


class QuickLogisticRegression(ProbabilityClassifier):
    """The objective and the optimiser's settings of `LogisticRegression`, so it stops alike."""

    def __init__(
        self, *, C: float = 1.0, class_weight: str | None = None, max_iter: int = 100
    ) -> None:
        self.C = C
        self.class_weight = class_weight
        self.max_iter = max_iter

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Minimise the weighted mean log loss, plus a ridge penalty on all but the intercepts."""
        rows, codes = self._training_rows(X, y)
        count, classes = len(rows), len(self.classes_)
        shares = np.full(count, 1 / count)
        if self.class_weight == "balanced":
            shares = 1 / (classes * np.bincount(codes)[codes])
        # Rows lie along the last axis, so that sums over classes are fast.
        inputs = np.vstack([rows.T, np.ones(count)])
        targets = np.eye(classes)[1 if classes == 2 else 0 :, codes] * shares
        penalties = np.append(np.full(rows.shape[1], 1 / (self.C * count)), 0)[:, np.newaxis]

        def objective(flat: Floats) -> tuple[float, Floats]:
            weights = flat.reshape(len(inputs), -1)
            scores = weights.T @ inputs
            if classes == 2:
                log_totals, fitted = np.logaddexp(0, scores[0]), expit(scores) * shares
            else:
                highest = scores.max(axis=0)
                fitted = np.exp(scores - highest)
                totals = fitted.sum(axis=0)
                fitted *= shares / totals
                log_totals = np.log(totals) + highest
            ridge = penalties * weights
            loss = log_totals @ shares - np.vdot(scores, targets) + np.vdot(ridge, weights) / 2
            return loss, (inputs @ (fitted - targets).T + ridge).ravel()

        stops = {"maxiter": self.max_iter, "maxls": 50, "gtol": 1e-4, "ftol": 2.0**-46}
        start = np.zeros(len(inputs) * len(targets))
        found = minimize(objective, start, method="L-BFGS-B", jac=True, options=stops)
        self.weights_ = found.x.reshape(len(inputs), -1)
        return self

    def _class_scores(self, rows: Floats) -> Floats:
        return linear_scores(rows @ self.weights_[:-1] + self.weights_[-1])


class QuickNeighbours(Classifier):
    """`KNeighborsClassifier`, with Euclidean distances and equal votes."""

    def __init__(self, n_neighbors: int = 5) -> None:
        self.n_neighbors = n_neighbors

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Store the training rows."""
        rows, self.codes_ = self._training_rows(X, y)
        self.rows_ = rows.copy()
        return self

    def predict_proba(self, X: ArrayLike) -> Floats:
        """Each class's share of the neighbours."""
        return self._class_scores(self._prediction_rows(X))

    def _class_scores(self, rows: Floats) -> Floats:
        step = max(1, _PAIRS_AT_ONCE // len(self.rows_))
        shares = np.vstack([self._votes(rows[at : at + step]) for at in range(0, len(rows), step)])
        if (tied := np.isnan(shares[:, 0])).any():
            from sklearn.neighbors import KNeighborsClassifier

            # Which of two equally near rows counts is decided by the order of its search.
            original = KNeighborsClassifier(self.n_neighbors).fit(self.rows_, self.codes_)
            shares[tied] = original.predict_proba(rows[tied])
        return shares

    def _votes(self, rows: Floats) -> Floats:
        """NaN for a row whose last neighbour is no nearer than the next, up to rounding."""
        squares = cdist(rows, self.rows_, "sqeuclidean")
        ordered = np.partition(squares, self.n_neighbors, axis=1)
        last, following = ordered[:, : self.n_neighbors].max(axis=1), ordered[:, self.n_neighbors]
        votes = (squares <= last[:, np.newaxis]) @ np.eye(len(self.classes_))[self.codes_]
        votes[~(following - last > 1e-12 * (following + (rows**2).sum(axis=1)))] = np.nan
        return votes / self.n_neighbors

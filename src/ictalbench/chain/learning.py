"""Fits a classifier with its scaling, and tunes it on the training rows alone."""

import itertools
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from ictalbench.arrays import Floats, Integers
from ictalbench.chain.loading import blamed_on, check_installed, load_target, parameters_of
from ictalbench.chain.scaling import Scaler, fit_scaler
from ictalbench.chain.spec import Classifier, Selection
from ictalbench.errors import UnsupportedError
from ictalbench.evaluation.splits import grouped_folds

TUNING_FOLDS = 3


@dataclass(frozen=True)
class Learner:
    """A fitted scaler and estimator. Classes are the integers from 0 to `n_classes` - 1."""

    #: None for raw input, which the estimator gets as it is.
    scaler: Scaler | None
    estimator: Any
    n_classes: int

    def predict(self, features: Floats) -> Integers:
        return np.asarray(self.estimator.predict(_scaled(self.scaler, features)), dtype=np.int64)

    def class_scores(self, features: Floats) -> Floats:
        """(rows, classes): probabilities where the estimator has them, else decision values.

        NaN where it has neither, and for a class that it never saw.
        """
        scaled = _scaled(self.scaler, features)
        scores = np.full((len(features), self.n_classes), np.nan)
        if hasattr(self.estimator, "predict_proba"):
            found = self.estimator.predict_proba(scaled)
        elif hasattr(self.estimator, "decision_function"):
            found = self.estimator.decision_function(scaled)
            found = np.column_stack([-found, found]) if found.ndim == 1 else found
        else:
            return scores
        scores[:, getattr(self.estimator, "classes_", slice(None))] = found
        return scores


def fit_learner(
    features: Floats,
    classes: Integers,
    groups: Integers,
    classifier: Classifier,
    selection: Selection,
    seed: int,
    sampling_rate: float | None = None,
    throwaway: bool = False,
) -> Learner:
    """Fit on these rows. Settings given as lists are tuned by grouped cross-validation on them.

    `features` is (rows, columns), or raw (rows, channels, samples) at `sampling_rate`. A learner
    that is `throwaway` will not be stored, so a quicker stand-in may take the estimator's place.
    """
    from ictalbench.classifiers.stand_ins import stand_in

    check_installed(classifier)
    context: dict[str, Any] = {} if sampling_rate is None else {"sampling_rate": sampling_rate}
    offered = {**context, **({"n_jobs": classifier.threads} if classifier.threads > 1 else {})}
    n_classes = int(classes.max()) + 1

    def fit(rows: Integers | slice, keep: int | None, settings: dict[str, Any]) -> Learner:
        scaler = None
        if features.ndim == 2:
            scaler = fit_scaler(features[rows], classes[rows], classifier.scale, keep)
        estimator = (
            stand_in(classifier.target, settings, classes[rows]) if throwaway and scaler else None
        )
        if estimator is None:
            estimator = _build(classifier.target, settings, seed, offered)
        neighbours, n_rows = getattr(estimator, "n_neighbors", 0), len(classes[rows])
        if isinstance(neighbours, int) and neighbours > n_rows:
            raise UnsupportedError(
                f"{n_rows} training rows are too few for {neighbours} neighbours"
            )
        taken = parameters_of(type(estimator).fit)
        extra = {k: v for k, v in {**context, "groups": groups[rows]}.items() if k in taken}
        estimator.fit(_scaled(scaler, features[rows]), classes[rows], **extra)
        return Learner(scaler, estimator, n_classes)

    candidates = list(
        itertools.product(selection.select_by_anova or [None], _grid(classifier.settings))
    )
    with blamed_on(describe(classifier)), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="sklearn")  # would repeat for every fold
        best = 0
        if len(candidates) > 1:
            hits = np.zeros((len(candidates), n_classes))
            for train, test in grouped_folds(classes, groups, TUNING_FOLDS, seed):
                for at, candidate in enumerate(candidates):
                    right = fit(train, *candidate).predict(features[test]) == classes[test]
                    hits[at] += np.bincount(classes[test], right, n_classes)
            best = int(np.argmax((hits / np.maximum(np.bincount(classes), 1)).sum(axis=1)))
        return fit(slice(None), *candidates[best])


def describe(classifier: Classifier) -> str:
    return f"classifier '{classifier.name}' ({classifier.target})"


def _scaled(scaler: Scaler | None, features: Floats) -> Floats:
    return features if scaler is None else scaler.transform(features)


def _grid(settings: dict[str, Any]) -> list[dict[str, Any]]:
    options = [value if isinstance(value, list) else [value] for value in settings.values()]
    return [dict(zip(settings, values, strict=True)) for values in itertools.product(*options)]


def _build(target: str, settings: dict[str, Any], seed: int, offered: dict[str, Any]) -> Any:
    """`offered` goes to a class or factory that has a parameter of that name."""
    factory = load_target(target)
    if isinstance(factory, type) or not hasattr(factory, "fit"):
        offered = {"random_state": seed, **offered}
        taken = {name: value for name, value in offered.items() if name in parameters_of(factory)}
        estimator = factory(**{**taken, **settings})
    else:
        from sklearn.base import clone

        estimator = clone(factory, safe=False)
        if settings:
            estimator.set_params(**settings)
    if not target.startswith(("ictalbench.", "sklearn.")) and hasattr(estimator, "get_params"):
        # A user's pipeline may hold random steps of its own.
        unseeded = [
            name
            for name, value in estimator.get_params().items()
            if name.endswith("random_state") and value is None
        ]
        estimator.set_params(**dict.fromkeys(unseeded, seed))
    return estimator

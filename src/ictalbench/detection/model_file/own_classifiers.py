"""Our own classifiers, stored as their settings and the attributes that end in `_`."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ictalbench.chain.loading import load_target
from ictalbench.detection.model_file.shapes import check_indices, check_shapes, require

_FITTED_NAME = re.compile(r"[a-z][a-z0-9_]*_")
_NETWORK = {"weights_": "finite weights"}

#: What each predicts from. A classifier may also check itself, in a method `check_fitted`.
_SHAPES = {
    "AdaptiveClassifier": {
        "mean_": "finite models features",
        "scale_": "finite models features",
        "coef_": "finite models features classes",
        "intercept_": "finite models classes",
    },
    "GaussianMixtureClassifier": {
        "codes_": "whole components",
        "weights_": "finite components",
        "means_": "finite components features",
        "whiteners_": "finite components features features",
    },
    "LeastSquaresSVM": {"weights_": "finite terms classes", "intercept_": "finite classes"},
    "ProbabilisticNetwork": {"rows_": "finite rows features", "codes_": "whole rows"},
    "ReferenceClassifier": {
        "mean_": "finite features",
        "scale_": "finite features",
        "relevance_": "finite features",
        "centres_": "finite centres features",
        "dual_coef_": "finite centres classes",
    },
    "SCGNetwork": _NETWORK,
    "SizedNetwork": _NETWORK,
    "SugenoFuzzyClassifier": {
        "minimum_": "finite features",
        "span_": "finite features",
        "centres_": "finite rules features",
        "consequents_": "finite classes terms",
    },
    "ThresholdClassifier": {"threshold_": "finite", "positive_above_": "boolean"},
}


def encode(estimator: Any) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """What JSON can hold of the estimator, and its arrays."""
    fitted = {name: value for name, value in vars(estimator).items() if name.endswith("_")}
    arrays = {name: value for name, value in fitted.items() if isinstance(value, np.ndarray)}
    numbers = {name: np.asarray(v).item() for name, v in fitted.items() if name not in arrays}
    return {"settings": estimator.get_params(), "fitted": numbers}, arrays


def decode(
    target: str, described: Mapping[str, Any], arrays: Mapping[str, np.ndarray], features: int
) -> Any:
    estimator = load_target(target)(**described["settings"])
    fitted = {**described["fitted"], **arrays}
    for name, value in fitted.items():
        require(_FITTED_NAME.fullmatch(name), f"{name!a} is no name of a fitted value")
        is_plain = name in arrays or isinstance(value, int | float | str | None)
        require(is_plain, f"{name} is no number")
        setattr(estimator, name, value)
    shapes = {"classes_": "whole classes", **_SHAPES.get(type(estimator).__name__, {})}
    if type(estimator).__name__ == "LeastSquaresSVM" and estimator.kernel != "linear":
        shapes |= {"rows_": "finite terms features", "gamma_": "finite"}
    check_shapes(fitted, shapes, features=features, models=2)
    if "codes_" in shapes:
        check_indices("codes_", estimator.codes_, len(estimator.classes_))
    if hasattr(estimator, "check_fitted"):
        estimator.check_fitted()
    return estimator

"""The forms by their stored names, and the estimators that each one holds."""

from typing import Any

from ictalbench.detection.model_file.forms.base import Form, NoFormError
from ictalbench.detection.model_file.forms.simple import Constant, Logistic, Neighbours
from ictalbench.detection.model_file.forms.support_vectors import (
    CalibratedSupportVectors,
    SupportVectors,
)
from ictalbench.detection.model_file.forms.trees import Boosting, Forest

FORMS: dict[str, type[Form]] = {
    "boosting": Boosting,
    "calibrated_support_vectors": CalibratedSupportVectors,
    "constant": Constant,
    "forest": Forest,
    "logistic": Logistic,
    "neighbours": Neighbours,
    "support_vectors": SupportVectors,
}

#: By package and class, since the module between them is private.
_CONVERTERS = {
    ("ictalbench", "PrebinnedBoosting"): Boosting.of,
    ("sklearn", "DecisionTreeClassifier"): Forest.of,
    ("sklearn", "DummyClassifier"): Constant.of,
    ("sklearn", "ExtraTreeClassifier"): Forest.of,
    ("sklearn", "ExtraTreesClassifier"): Forest.of,
    ("sklearn", "HistGradientBoostingClassifier"): Boosting.of,
    ("sklearn", "KNeighborsClassifier"): Neighbours.of,
    ("sklearn", "LogisticRegression"): Logistic.of,
    ("sklearn", "NuSVC"): SupportVectors.of,
    ("sklearn", "RandomForestClassifier"): Forest.of,
    ("sklearn", "SVC"): SupportVectors.of,
}


def form_of(fitted: Any, module: str, name: str) -> Form | None:
    """The form of an estimator of the class `module.name`, or None if it has none."""
    convert = _CONVERTERS.get((module.partition(".")[0], name))
    try:
        return convert(fitted) if convert else None
    except NoFormError:
        return None

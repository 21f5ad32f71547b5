"""What the forms share."""

from typing import Any, ClassVar

import numpy as np
from pydantic import BaseModel, ConfigDict

from ictalbench.arrays import Floats
from ictalbench.detection.model_file.shapes import check_shapes


class NoFormError(Exception):
    """The estimator uses an option that its form cannot hold."""


class Form(BaseModel):
    """A fitted classifier. Its fields are the stored format: never rename one, or change its use.

    Each has a class method `of`, which takes a scikit-learn estimator, or the attributes of one as
    `skops_state` reads them.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        strict=True,
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
        defer_build=True,
    )
    SHAPES: ClassVar[dict[str, str]]

    classes_: np.ndarray

    def check(self, features: int) -> None:
        """Raise ValueError unless it can predict from rows of this many features."""
        check_shapes(dict(self), {"classes_": "whole classes", **self.SHAPES}, features=features)

    def predict(self, rows: Floats) -> np.ndarray:
        own: Any = self
        if hasattr(own, "predict_proba"):
            return self.classes_[own.predict_proba(rows).argmax(axis=1)]
        margins = own.decision_function(rows)
        return self.classes_[(margins > 0).astype(int) if margins.ndim == 1 else margins.argmax(1)]


def probabilities_of(logits: Floats) -> Floats:
    """From a column for each class, or from one column for the later of two."""
    from scipy.special import expit, softmax

    if logits.shape[1] > 1:
        return softmax(logits, axis=1)
    later = expit(logits)
    return np.hstack([1 - later, later])


def logit_count(classes: np.ndarray) -> int:
    return 1 if len(classes) == 2 else len(classes)

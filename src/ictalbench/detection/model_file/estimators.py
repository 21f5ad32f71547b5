"""Stores a fitted estimator without pickle, in one of three ways.

`arrays`: one of our own classifiers. `form`: one of scikit-learn's, in a form of ours.
`skops`: any other. Format 1 has no `form`; such a classifier is put in its form as it is read.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ictalbench.chain.spec import Classifier
from ictalbench.config.catalogue import CLASSIFIERS
from ictalbench.detection.model_file import own_classifiers, plug_ins
from ictalbench.detection.model_file.forms.base import Form
from ictalbench.detection.model_file.forms.catalogue import FORMS, form_of
from ictalbench.detection.model_file.members import Members, from_folder, in_folder
from ictalbench.detection.model_file.shapes import require
from ictalbench.detection.model_file.skops_state import Stored, read_state

_SKOPS = "estimator.skops"


def encode_estimator(estimator: Any, classifier: Classifier) -> tuple[dict[str, Any], Members]:
    """What JSON can hold of the estimator, and the rest by name."""
    kind = type(estimator)
    if isinstance(estimator, Form):
        return _encode_form(estimator)
    if form := form_of(estimator, kind.__module__, kind.__name__):
        return _encode_form(form)
    if _is_plain_arrays(classifier):
        described, arrays = own_classifiers.encode(estimator)
        return {"storage": "arrays", **described}, in_folder("estimator", arrays)
    module, blob = plug_ins.encode(estimator, classifier)
    return {"storage": "skops", "module": module}, {_SKOPS: blob}


def types_to_name(
    described: Mapping[str, Any], members: Members, classifier: Classifier
) -> list[str]:
    """What must be trusted to decode this estimator, beside the cell's plug-ins."""
    if described["storage"] != "skops":
        return []
    return plug_ins.types_to_name(bytes(members[_SKOPS]), described["module"], classifier)


def decode_estimator(
    described: Mapping[str, Any],
    members: Members,
    classifier: Classifier,
    trust: Iterable[str],
    features: int,
) -> Any:
    """`classifier` must have passed `trusted_cell`."""
    storage, arrays = described["storage"], from_folder("estimator", members)
    if storage == "arrays" and _is_plain_arrays(classifier):
        return own_classifiers.decode(classifier.target, described, arrays, features)
    form: Form | None
    if storage == "form" and described["form"] in FORMS:
        form = FORMS[described["form"]](**described["numbers"], **arrays)
    else:
        is_known = storage == "skops" and not _is_plain_arrays(classifier)
        require(is_known, "its classifier is not stored in a known way")
        root = read_state(blob := bytes(members[_SKOPS]))
        is_object = isinstance(root, Stored)
        form = form_of(root, root.stored_module, root.stored_name) if is_object else None
        if form is None:
            return plug_ins.decode(blob, described["module"], classifier, trust)
    form.check(features)
    return form


def follows_a_library(estimator: Any, classifier: Classifier) -> bool:
    """Whether a decoded estimator was stored in the layout of another library's version."""
    return not isinstance(estimator, Form) and not _is_plain_arrays(classifier)


def _encode_form(form: Form) -> tuple[dict[str, Any], Members]:
    fields = {name: getattr(form, name) for name in type(form).model_fields}
    arrays = {name: value for name, value in fields.items() if isinstance(value, np.ndarray)}
    described = {
        "storage": "form",
        "form": next(name for name, kind in FORMS.items() if type(form) is kind),
        "numbers": {name: value for name, value in fields.items() if name not in arrays},
    }
    return described, in_folder("estimator", arrays)


def _is_plain_arrays(classifier: Classifier) -> bool:
    extends_sklearn = classifier.target == CLASSIFIERS["gradient_boosting"]
    return classifier.builtin and classifier.target in CLASSIFIERS.values() and not extends_sklearn

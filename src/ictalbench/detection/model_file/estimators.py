"""Stores a fitted estimator without pickle.

Our own classifiers are stored as their settings and plain arrays. Any other goes through skops,
which builds objects only of the types that it is told to trust.
"""

import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ictalbench.chain.loading import load_target
from ictalbench.chain.spec import Classifier
from ictalbench.config.catalogue import CLASSIFIERS
from ictalbench.detection.model_file.trust import UntrustedError

#: What the built-in scikit-learn classifiers hold, beyond the types that skops trusts itself.
TRUSTED_TYPES = frozenset(
    {
        "ictalbench.classifiers.boosting.PrebinnedBoosting",
        "sklearn.ensemble._hist_gradient_boosting.predictor.TreePredictor",
        "sklearn.metrics._dist_metrics.ChebyshevDistance64",
        "sklearn.metrics._dist_metrics.EuclideanDistance64",
        "sklearn.metrics._dist_metrics.ManhattanDistance64",
        "sklearn.metrics._dist_metrics.MinkowskiDistance64",
        "sklearn.neighbors._ball_tree.BallTree",
        "sklearn.neighbors._kd_tree.KDTree",
        "sklearn.tree._tree.Tree",
    }
)
_FITTED_NAME = re.compile(r"[a-z][a-z0-9_]*_")
_PLUGIN_MODULE = re.compile(r"ictalbench_plugin_[0-9a-f]{12}")

Parts = dict[str, np.ndarray | bytes]


def encode_estimator(estimator: Any, classifier: Classifier) -> tuple[dict[str, Any], Parts]:
    """What JSON can hold of the estimator, and the rest by name."""
    if not _is_ours(classifier):
        import skops.io

        module = getattr(load_target(classifier.target), "__module__", "")
        described = {"storage": "skops", "module": _plugin_module(classifier.target) or module}
        return described, {"estimator.skops": skops.io.dumps(estimator)}
    fitted = {name: value for name, value in vars(estimator).items() if name.endswith("_")}
    arrays = {name: value for name, value in fitted.items() if isinstance(value, np.ndarray)}
    numbers = {name: np.asarray(v).item() for name, v in fitted.items() if name not in arrays}
    described = {"storage": "arrays", "settings": estimator.get_params(), "fitted": numbers}
    return described, {f"estimator/{name}.npy": array for name, array in arrays.items()}


def decode_estimator(
    described: Mapping[str, Any], parts: Parts, classifier: Classifier, trust: Iterable[str]
) -> Any:
    """`classifier` must have passed `trusted_cell`."""
    if described["storage"] == "skops" and not _is_ours(classifier):
        return _from_skops(bytes(parts["estimator.skops"]), described["module"], classifier, trust)
    if described["storage"] != "arrays" or not _is_ours(classifier):
        raise ValueError("its classifier is not stored in a known way")
    estimator = load_target(classifier.target)(**described["settings"])
    arrays = {
        name.removeprefix("estimator/").removesuffix(".npy"): array
        for name, array in parts.items()
        if name.startswith("estimator/")
    }
    for name, value in {**described["fitted"], **arrays}.items():
        if not _FITTED_NAME.fullmatch(name):
            raise ValueError(f"{name!a} is no name of a fitted value")
        setattr(estimator, name, value)
    return estimator


def foreign_types(blob: bytes) -> list[str]:
    """The types in a skops file that must be trusted by name, as `module:name`."""
    import skops.io

    found = set(skops.io.get_untrusted_types(data=blob)) - TRUSTED_TYPES
    return [":".join(name.rsplit(".", 1)) for name in sorted(found)]


def unnamed_types(blob: bytes, module: str, classifier: Classifier) -> list[str]:
    """Of `foreign_types`, those that naming the classifier's own plug-in does not cover."""
    is_file = _plugin_module(classifier.target) is not None and _PLUGIN_MODULE.fullmatch(module)
    defined_in = getattr(load_target(classifier.target), "__module__", None)
    is_plugin = classifier.target not in CLASSIFIERS.values()
    own = module if is_file else defined_in if is_plugin else None
    return [name for name in foreign_types(blob) if name.partition(":")[0] != own]


def _from_skops(blob: bytes, module: str, classifier: Classifier, trust: Iterable[str]) -> Any:
    import skops.io

    if refused := [name for name in unnamed_types(blob, module, classifier) if name not in trust]:
        raise UntrustedError(refused)
    if (loaded := _plugin_module(classifier.target)) and _PLUGIN_MODULE.fullmatch(module):
        # A file's module is named after its path, which may have changed since training.
        sys.modules[module] = sys.modules[loaded]
    named = [name.replace(":", ".") for name in foreign_types(blob)]
    estimator = skops.io.loads(blob, trusted=[*TRUSTED_TYPES, *named])
    is_builtin = classifier.target in CLASSIFIERS.values()
    if is_builtin and type(estimator) is not load_target(classifier.target):
        raise ValueError("it holds another classifier than it names")
    return estimator


def _is_ours(classifier: Classifier) -> bool:
    extends_sklearn = classifier.target == CLASSIFIERS["gradient_boosting"]
    return classifier.builtin and classifier.target in CLASSIFIERS.values() and not extends_sklearn


def _plugin_module(target: str) -> str | None:
    """The name under which a plug-in's file is imported; None for an installed module."""
    location = target.rpartition(":")[0]
    if not location.endswith(".py"):
        return None
    load_target(target)
    path = str(Path(location).resolve())
    return next(
        name
        for name, module in sys.modules.items()
        if _PLUGIN_MODULE.fullmatch(name) and module.__file__ == path
    )

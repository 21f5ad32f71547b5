"""Checks the objects in a skops file that scikit-learn's compiled code indexes unchecked.

skops vouches for types, not for what they hold: a stray index in a tree ends the process.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ictalbench.detection.model_file.forms.trees import read_boosted_tree, read_tree
from ictalbench.detection.model_file.shapes import check_indices, check_shapes, require
from ictalbench.detection.model_file.skops_state import Stored, walk

#: These check the width of the rows once, and tell their trees not to.
_ENSEMBLES = ("sklearn.ensemble._forest", "sklearn.ensemble._gb", "sklearn.ensemble._iforest")


def checked_types(root: Any) -> set[str]:
    """Raise where an object is unsound. Return the types that the checks make safe to build."""
    is_safe: dict[str, bool] = {}
    for stored, *holders in walk(root):
        name = f"{stored.stored_module}.{stored.stored_name}"
        if name in _CHECKS:
            is_covered = _CHECKS[name](stored, holders) is not False
            is_safe[name] = is_covered and is_safe.get(name, True)
    return {name for name in is_safe if is_safe[name]}


def _width(holders: Sequence[Stored]) -> int | None:
    """The width of the rows that reach an object; None if no holder insists on one."""
    insisting = [*holders[:1], *(h for h in holders[1:2] if h.stored_module in _ENSEMBLES)]
    widths = [getattr(holder, "n_features_in_", None) for holder in insisting]
    known = [int(width) for width in widths if width is not None]
    return min(known) if known and len(known) == len(widths) else None


def _tree(tree: Stored, holders: Sequence[Stored]) -> bool:
    features, classes, outputs = tree.stored_arguments[:3]
    width = _width(holders)
    read_tree(tree).check(min(features, width or features))
    check_shapes({"classes": classes}, {"classes": "whole outputs"}, outputs=outputs)
    shape = (len(tree.nodes), outputs, classes.max())
    require(tree.node_count == shape[0] and tree.value.shape == shape, "a tree's sizes disagree")
    return width is not None


def _boosted_tree(tree: Stored, holders: Sequence[Stored]) -> bool:
    width = _width(holders)
    read_boosted_tree(tree).check(width or np.iinfo(np.int64).max)
    return width is not None and not tree.nodes["is_categorical"].any()


def _search_tree(tree: Stored, _: Sequence[Stored]) -> None:
    rows, order, nodes, bounds, _, _, count, *_, metric, weights = tree.stored_state
    check_shapes(
        {"rows": rows, "order": order, "ends": nodes["idx_end"], "bounds": bounds},
        {
            "rows": "finite rows features",
            "order": "whole rows",
            "ends": "whole nodes",
            "bounds": "real sides nodes features",
        },
        nodes=count,
        sides=2 if tree.stored_name == "KDTree" else 1,
    )
    check_indices("a search tree", order, len(rows))
    check_indices("a search tree", np.r_[nodes["idx_start"], nodes["idx_end"]], len(rows) + 1)
    check_indices("a search tree", 2 * np.flatnonzero(nodes["is_leaf"] == 0) + 2, count)
    require(weights is None and isinstance(metric, Stored), "a search tree has no plain metric")
    if metric.stored_name == "MinkowskiDistance64":
        require(len(metric.stored_state[1]) in (0, rows.shape[1]), "a metric's sizes disagree")


def _neighbours(fitted: Stored, _: Sequence[Stored]) -> None:
    if hasattr(fitted, "_y") and not fitted.outputs_2d_:
        require(len(fitted._y) == fitted.n_samples_fit_, "its labels are for other rows")
        check_indices("its list of labels", fitted._y, len(fitted.classes_))


def _machine(fitted: Stored, _: Sequence[Stored]) -> None:
    if not hasattr(fitted, "_n_support") or fitted._sparse:
        return
    classes, counts = len(fitted._n_support), fitted._n_support
    shapes = {"support_": "whole vectors", "_dual_coef_": "finite opponents vectors"}
    shapes["_intercept_"] = "finite pairs"
    shapes |= {name: "finite pairs" for name in ("_probA", "_probB") if len(fitted._probA)}
    if len(fitted.support_vectors_):
        shapes["support_vectors_"] = "finite vectors features"
    else:
        check_indices("its list of vectors", fitted.support_, fitted.shape_fit_[0])
    require((counts >= 0).all(), "a count of vectors is negative")
    sizes = {"opponents": classes - 1, "pairs": math.comb(classes, 2), "vectors": counts.sum()}
    check_shapes(fitted.stored_state, shapes, features=fitted.n_features_in_, **sizes)


def _holds_no_index(stored: Stored, holders: Sequence[Stored]) -> None:
    pass


#: A check returns False where it cannot vouch for the object, which then needs `--trust`.
_CHECKS: dict[str, Callable[[Stored, Sequence[Stored]], bool | None]] = {
    "ictalbench.classifiers.boosting.PrebinnedBoosting": _holds_no_index,
    "sklearn.ensemble._hist_gradient_boosting.predictor.TreePredictor": _boosted_tree,
    "sklearn.metrics._dist_metrics.ChebyshevDistance64": _holds_no_index,
    "sklearn.metrics._dist_metrics.EuclideanDistance64": _holds_no_index,
    "sklearn.metrics._dist_metrics.ManhattanDistance64": _holds_no_index,
    "sklearn.metrics._dist_metrics.MinkowskiDistance64": _holds_no_index,
    "sklearn.neighbors._ball_tree.BallTree": _search_tree,
    "sklearn.neighbors._classification.KNeighborsClassifier": _neighbours,
    "sklearn.neighbors._kd_tree.KDTree": _search_tree,
    "sklearn.svm._classes.NuSVC": _machine,
    "sklearn.svm._classes.SVC": _machine,
    "sklearn.tree._tree.Tree": _tree,
}

"""Checks stored arrays against a statement of their kinds and shapes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

_KINDS = {"finite": "f", "real": "f", "whole": "iu", "boolean": "b"}


def check_shapes(values: Mapping[str, Any], shapes: Mapping[str, str], **sizes: int) -> None:
    """Raise ValueError unless each value is as `shapes` says, such as "finite rows features".

    The first word is the kind: `finite`, `real` (infinity is allowed, NaN is not), `whole` or
    `boolean`. The others name the axes. An axis is never empty, and has one size throughout.
    """
    for name, shape in shapes.items():
        kind, *axes = shape.split()
        array = np.asarray(values[name])
        require(array.dtype.kind in _KINDS[kind], f"{name} does not hold {kind} values")
        require(array.ndim == len(axes) and array.size > 0, f"{name} has the shape {array.shape}")
        for axis, size in zip(axes, array.shape, strict=True):
            wanted = sizes.setdefault(axis, size)
            require(size == wanted, f"{name} is for {size} {axis}, not {wanted}")
        if kind in ("finite", "real"):
            sound = np.isfinite(array) if kind == "finite" else ~np.isnan(array)
            require(sound.all(), f"{name} holds values that are not {kind}")


def check_indices(name: str, indices: np.ndarray, count: int) -> None:
    inside = (indices >= 0) & (indices < count)
    require(inside.all(), f"{name} holds an index that is not from 0 to {count - 1}")


def require(condition: Any, fault: str) -> None:
    if not condition:
        raise ValueError(fault)

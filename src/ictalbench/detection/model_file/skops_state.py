"""Reads a skops file as plain data. Nothing that it names is imported or built."""

import io
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from ictalbench.detection.model_file.members import unpack, with_arrays
from ictalbench.detection.model_file.shapes import require

_TREE_FIELDS = {
    "children_left": "left_child",
    "children_right": "right_child",
    "feature": "feature",
    "threshold": "threshold",
}


class Stored:
    """Stands in for an object of the class `name`, and has its attributes."""

    def __init__(self, module: str, name: str, state: Any, arguments: Any = ()) -> None:
        self.stored_module, self.stored_name = module, name
        #: What `__setstate__` would get, and what the class would be called with.
        self.stored_state, self.stored_arguments = state, arguments

    def __getattr__(self, name: str) -> Any:
        state = self.stored_state
        if self.stored_name == "Tree" and name in _TREE_FIELDS:
            return state["nodes"][_TREE_FIELDS[name]]
        if self.stored_name == "Tree" and name == "value":
            return state["values"]
        if isinstance(state, dict) and name in state:
            return state[name]
        raise AttributeError(f"its {self.stored_name} lacks {name}")


def read_state(blob: bytes) -> Any:
    """The stored object, as lists, dicts, arrays and `Stored`."""
    members = with_arrays(unpack(io.BytesIO(blob)))
    by_id: dict[int, Any] = {}

    def read(node: Any) -> Any:
        if isinstance(node, list):
            return [read(item) for item in node]
        if not isinstance(node, dict):
            return node
        if not isinstance(node.get("__loader__"), str):
            return {key: read(value) for key, value in node.items()}
        value = read_object(node)
        if node.get("__id__"):
            # skops builds one object for each id: it must not be another than the one read here.
            first = by_id.setdefault(node["__id__"], value)
            require(_is_same(first, value), "two of its objects have one id")
        return value

    def read_object(node: dict[str, Any]) -> Any:
        if node["__loader__"] == "JsonNode":
            return json.loads(node["content"])
        if node["__loader__"] == "NdArrayNode" and node["type"] == "numpy":
            return np.asarray(members[node["file"]])[()]
        content = read(node.get("content"))
        if node["__loader__"] in ("DictNode", "ListNode", "TupleNode", "NdArrayNode"):
            return content
        arguments = read(node.get("__reduce__", {}).get("args", node.get("attrs")))
        return Stored(node["__module__"], node["__class__"], content, arguments)

    return read(json.loads(bytes(members["schema.json"])))


def walk(value: Any, holders: tuple[Stored, ...] = ()) -> Iterator[tuple[Stored, ...]]:
    """Each stored object, followed by those that hold it, from the nearest outwards."""
    if isinstance(value, Stored):
        yield value, *holders
        yield from walk([value.stored_state, value.stored_arguments], (value, *holders))
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from walk(item, holders)


def _is_same(first: Any, second: Any) -> bool:
    if first is second or type(first) is not type(second):
        return first is second
    if isinstance(first, Stored):
        return _is_same(vars(first), vars(second))
    if isinstance(first, dict):
        return _is_same([*first, *first.values()], [*second, *second.values()])
    if isinstance(first, list):
        return len(first) == len(second) and all(map(_is_same, first, second))
    if isinstance(first, np.ndarray) and (names := first.dtype.names):  # their padding may differ
        return first.dtype == second.dtype and all(_is_same(first[n], second[n]) for n in names)
    if isinstance(first, np.ndarray):
        return first.shape == second.shape and first.tobytes() == second.tobytes()
    return repr(first) == repr(second)  # NaN too

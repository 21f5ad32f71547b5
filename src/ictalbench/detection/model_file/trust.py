"""Which methods a model file may name: the built-in ones, and plug-ins that the user names."""

from collections.abc import Iterable, Mapping
from pathlib import Path, PureWindowsPath
from typing import TypeVar

from ictalbench.chain.spec import Call, Cell
from ictalbench.config.catalogue import CLASSIFIERS, DECOMPOSITIONS, builtin_features
from ictalbench.errors import DataError

AnyCall = TypeVar("AnyCall", bound=Call)


class UntrustedError(DataError):
    """A model needs code that the user has not named."""

    def __init__(self, names: Iterable[str]) -> None:
        options = " ".join(f"--trust {name!a}" for name in dict.fromkeys(names))
        super().__init__(
            f"needs code that is not part of ictalbench, and is not loaded unasked. If you trust "
            f"that code and the model, add: {options} (in Python, `trust=[...]`)."
        )


def plugins_of(cell: Cell) -> list[str]:
    """The targets of a cell that are not built in."""
    calls = [call for calls, known in _calls(cell) for call in calls if not _builtin(call, known)]
    return list(dict.fromkeys(call.target for call in calls))


def trusted_cell(cell: Cell, trust: Iterable[str]) -> Cell:
    """The cell with every target taken from our catalogue or from `trust`, never from the file."""
    named = {_identity(target): _absolute(target) for target in trust}
    if refused := [target for target in plugins_of(cell) if _identity(target) not in named]:
        raise UntrustedError(refused)

    def resolved(call: AnyCall, known: Iterable[str]) -> AnyCall:
        target = _builtin(call, known) or named[_identity(call.target)]
        return call.model_copy(update={"target": target})

    decompositions, features, classifiers = (
        [resolved(call, known) for call in calls] for calls, known in _calls(cell)
    )
    feature_set = cell.extraction.feature_set.model_copy(update={"features": tuple(features)})
    extraction = cell.extraction.model_copy(
        update={"decomposition": next(iter(decompositions), None), "feature_set": feature_set}
    )
    return cell.model_copy(update={"extraction": extraction, "classifier": classifiers[0]})


def _calls(cell: Cell) -> list[tuple[list[Call], list[str]]]:
    """The calls of each kind, with the built-in targets of that kind."""
    extraction = cell.extraction
    features: Mapping[str, str] = {name: m.target for name, m in builtin_features().items()}
    return [
        (list(filter(None, [extraction.decomposition])), list(DECOMPOSITIONS.values())),
        (list(extraction.feature_set.features), list(features.values())),
        ([cell.classifier], list(CLASSIFIERS.values())),
    ]


def _builtin(call: Call, known: Iterable[str]) -> str | None:
    """By package and name, so that a later version may move a method to another module."""

    def key(target: str) -> tuple[str, str]:
        return target.partition(".")[0], target.rpartition(":")[2]

    if call.target.rpartition(":")[0].endswith(".py"):
        return None
    return next((target for target in known if key(target) == key(call.target)), None)


def _identity(target: str) -> str:
    """A plug-in's file may lie in another folder than it did at training."""
    location, _, name = target.rpartition(":")
    return f"{PureWindowsPath(location).name}:{name}"


def _absolute(target: str) -> str:
    location, _, name = target.rpartition(":")
    return f"{Path(location).expanduser().resolve()}:{name}" if location.endswith(".py") else target

"""Names the versions that may stand between a model and this installation."""

import importlib.metadata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any


class LibraryError(Exception):
    """A library's own object, which passed our checks, could not be rebuilt or used."""


def version_advice(provenance: Mapping[str, Any], libraries: Iterable[str]) -> str | None:
    """What to do if one of `libraries` has another version than at training; else None."""
    saved = provenance.get("versions")
    then, now = [], []
    for name in libraries:
        with suppress(importlib.metadata.PackageNotFoundError):
            installed = importlib.metadata.version(name)
            if isinstance(saved, dict) and saved.get(name, installed) != installed:
                then.append(f"{name} {ascii(str(saved[name])[:30])[1:-1]}")
                now.append(f"{name} {installed}")
    if not then:
        return None
    return (
        f"It was trained with {' and '.join(then)}, and this is {' and '.join(now)}. Install "
        "what it was trained with, or train it again."
    )

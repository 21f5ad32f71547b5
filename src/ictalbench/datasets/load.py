"""Opening a data set by name or by path."""

import importlib
from pathlib import Path
from typing import Any

from ictalbench.datasets.known.catalogue import KNOWN_DATASETS, resolve_settings
from ictalbench.datasets.model import Dataset, SegmentStream
from ictalbench.datasets.sources import ensure_available, existing_path, is_known, siena_path


def load_dataset(name_or_path: str | Path, **settings: Any) -> Dataset:
    """Read a whole data set into memory, after downloading it if it is known, absent and small.

    `name_or_path` is `"bonn"`, `"bern-barcelona"`, `"siena"`, `"synthetic"`, or a file or folder.
    A folder that bears one of those names is reached as `"./bonn"` or as a `Path`. The settings
    are those of the known data set, or for a path `sampling_rate`, `channels` and
    `window_seconds`.
    """
    if is_known(name_or_path):
        ensure_available(name_or_path, **settings)
    return open_dataset(name_or_path, **settings).collect()


def open_dataset(name_or_path: str | Path, **settings: Any) -> SegmentStream:
    """Like `load_dataset`, but reads one segment at a time and never downloads."""
    if not is_known(name_or_path):
        return _open_path(existing_path(name_or_path), **settings)
    name = str(name_or_path)
    settings = resolve_settings(name, settings)
    if name == "siena":
        return _open_path(siena_path(), name=name, **settings)
    return importlib.import_module(KNOWN_DATASETS[name].module).open_stream(**settings)


def _open_path(path: Path, **settings: Any) -> SegmentStream:
    from ictalbench.datasets.layouts.recognise import open_path

    return open_path(path, **settings)

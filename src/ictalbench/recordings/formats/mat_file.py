"""The arrays in a MATLAB file, v4 to v7.3, under dotted names such as `data.trial.1`.

pymatreader loads all of a v7.3 file before any size can be checked, and fails on some that
h5py wrote. Here an array stays in the file until it is chosen.
"""

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ictalbench.errors import DataError
from ictalbench.recordings.limits import MAX_FILE_BYTES, check_file, check_limit

#: NumPy arrays, or `_Stored` ones. Text is an array of strings.
Variables = dict[str, Any]

_HEADER_BYTES = 128
_COMPRESSED = 15
_HDF5_MARK = b"\x89HDF"
_MAX_TEXT = 10_000
_MAX_DEPTH = 8
#: FieldTrip's history, which can be larger than the data.
_NEVER_NEEDED = ("cfg",)


class _Stored:
    """An array in an HDF5 file, whose axes are in the reverse of MATLAB's order."""

    def __init__(self, node: Any) -> None:
        self._node = node
        self.dtype, self.size, self.shape = node.dtype, node.size, node.shape[::-1]

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        return np.asarray(self._node[()], dtype).T


@contextmanager
def mat_variables(path: Path) -> Iterator[Variables]:
    check_file(path, MAX_FILE_BYTES)
    with path.open("rb") as file:
        head = file.read(516)
    try:
        if _HDF5_MARK in (head[:4], head[512:]):
            import h5py

            with h5py.File(path, "r") as file:
                yield dict(_flatten(_from_hdf5(file, 0)))
        else:
            from scipy.io import loadmat

            check_limit(path, _unpacked_size(path), MAX_FILE_BYTES, "unpacked bytes")
            yield dict(_flatten(loadmat(path, appendmat=False, simplify_cells=True)))
    except DataError:
        raise
    except Exception as error:  # both libraries raise many kinds on a damaged file
        raise DataError(f"{path}: is damaged, or is not a MATLAB file: {error}") from error


def _flatten(value: Any, name: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for key, field in value.items():
            if not key.startswith("__") and key not in _NEVER_NEEDED:
                yield from _flatten(field, f"{name}.{key}" if name else key)
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object):
        cells = value if isinstance(value, list) else list(value.ravel())
        if all(isinstance(cell, str) for cell in cells):
            yield name, np.array(cells, dtype=str)
        else:
            for number, cell in enumerate(cells, 1):
                yield from _flatten(cell, f"{name}.{number}" if len(cells) > 1 else name)
    else:
        yield name, value if isinstance(value, _Stored) else np.asarray(value)


def _from_hdf5(node: Any, depth: int) -> Any:
    """Structs as dicts and cells as lists. Nothing outside the file itself is followed."""
    import h5py

    if depth > _MAX_DEPTH or node.attrs.get("MATLAB_empty"):
        return np.empty(0)
    if isinstance(node, h5py.Group):
        own = (key for key in node if isinstance(node.get(key, getlink=True), h5py.HardLink))
        wanted = (key for key in own if key[0] != "#" and key not in _NEVER_NEEDED)
        return {key: _from_hdf5(node[key], depth + 1) for key in wanted}
    kind = node.attrs.get("MATLAB_class", "")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    if node.external or node.is_virtual or kind == "logical":
        return np.empty(0)
    if h5py.check_dtype(ref=node.dtype):
        return [_from_hdf5(node.file[cell], depth + 1) for cell in np.ravel(node)]
    is_text = kind == "char" or (not kind and node.dtype == np.uint16 and "#refs#" in node.name)
    if is_text and node.size < (_MAX_TEXT if kind else 256):
        rows = ["".join(map(chr, row)) for row in np.atleast_2d(node[()].T)]
        return "".join(rows) if node.shape[0] == 1 or len(rows) == 1 else rows
    return _Stored(node) if node.dtype.kind in "iuf" and kind != "char" else np.empty(0)


def _unpacked_size(path: Path) -> int:
    """The bytes that the variables of a v5 file say they take once they are decompressed."""
    total = 0
    with path.open("rb") as file:
        order = {b"IM": "<", b"MI": ">"}.get(file.read(_HEADER_BYTES)[-2:])
        while order and len(tag := file.read(8)) == 8:
            kind, size = struct.unpack(f"{order}II", tag)
            end = file.tell() + size
            if kind == _COMPRESSED:
                inner = zlib.decompressobj().decompress(file.read(min(size, 4096)), 8)
                size = struct.unpack(f"{order}II", inner)[1]
            total += size
            file.seek(end)
    return total

"""NumPy and MATLAB files. Nothing is unpickled, and sizes are checked before arrays are loaded."""

import math
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ictalbench.arrays import Floats
from ictalbench.errors import DataError
from ictalbench.recordings.formats.time_column import is_time_column
from ictalbench.recordings.limits import MAX_FILE_BYTES, MAX_VALUES, check_file, check_limit
from ictalbench.recordings.notes import some
from ictalbench.recordings.source import RATE_NAMES, Source, array_source
from ictalbench.recordings.tables import column_key

_TIME_NAMES = ("t", "time", "times", "timestamps")
_LABEL_NAMES = ("channels", "channelnames", "chnames", "channellabels", "labels", "label")
_MAT_HEADER_BYTES = 128
_MAT_COMPRESSED = 15
_HDF5_MARK = b"\x89HDF"


def open_npy(path: Path) -> Source:
    check_file(path, MAX_FILE_BYTES)
    try:
        # Mapping reads only the header, and refuses arrays of Python objects.
        array = np.lib.format.open_memmap(path, mode="r")
    except Exception as error:  # the header's parser raises several kinds
        cause = "it holds pickled Python objects" if "Python objects" in str(error) else error
        raise DataError(f"{path}: is not a complete .npy file of numbers: {cause}.") from error
    notes: list[str] = []
    return array_source(path, _without_time(as_signal(path, array, notes), notes), notes)


def open_mat(path: Path, variable: str | None) -> Source:
    """The one numeric array of a v4 to v7.3 file, with a rate and labels if it holds them."""
    check_file(path, MAX_FILE_BYTES)
    with path.open("rb") as file:
        head = file.read(516)
    try:
        if _HDF5_MARK in (head[:4], head[512:]):
            import h5py

            with h5py.File(path, "r") as file:
                return _mat_source(path, _hdf5_variables(file), variable, transposed=True)
        from scipy.io import loadmat

        check_limit(path, _unpacked_size(path), MAX_FILE_BYTES, "unpacked bytes")
        variables = dict(_flatten(loadmat(path, simplify_cells=True)))
        return _mat_source(path, variables, variable, transposed=False)
    except DataError:
        raise
    except Exception as error:  # both libraries raise many kinds on a damaged file
        raise DataError(f"{path}: is damaged, or is not a MATLAB file: {error}") from error


def as_signal(path: Path, array: Any, notes: list[str], *, transposed: bool = False) -> Floats:
    """(channels, samples) from an array whose longer axis is time."""
    if array.dtype.kind not in "iuf":
        raise DataError(f"{path}: holds values of type {array.dtype}, and not real numbers.")
    check_limit(path, math.prod(array.shape), MAX_VALUES, "values")
    axes = [length for length in array.shape if length != 1]
    shape = " x ".join(map(str, array.shape[::-1] if transposed else array.shape)) or "1"
    if len(axes) not in (1, 2) or 0 in axes:
        raise DataError(
            f"{path}: has the shape {shape}, but a signal is a vector, or channels by samples."
        )
    if len(axes) == 2 and axes[0] == axes[1]:
        raise DataError(f"{path}: has the shape {shape}, so it is unclear which axis is time.")
    signal = np.array(array, dtype=np.float64).reshape(-1, axes[-1])
    if len(axes) == 2:
        signal = signal.T if axes[0] > axes[1] else signal
        notes.append(f"The longer axis is taken as time, which gives {len(signal)} channels.")
    if np.isinf(signal).any():
        sample = np.isinf(signal).any(axis=0).argmax() + 1
        raise DataError(f"{path}: sample {sample} is infinite. Mark missing samples as NaN.")
    return signal


def _without_time(signal: Floats, notes: list[str]) -> Floats:
    is_time = [is_time_column(None, row, first=False) for row in signal]
    if all(is_time) or not any(is_time):
        return signal
    notes.append(f"Channel {is_time.index(True) + 1} holds times or row numbers, and is left out.")
    return signal[np.logical_not(is_time)]


def _mat_source(
    path: Path, variables: dict[str, Any], wanted: str | None, *, transposed: bool
) -> Source:
    keys = {name: column_key(name.rpartition(".")[2]) for name in variables}
    numeric = {name: value for name, value in variables.items() if value.dtype.kind in "iufc"}
    arrays = [name for name, value in numeric.items() if value.size > 1]
    signals = [name for name in arrays if keys[name] not in _TIME_NAMES] or arrays
    if wanted is not None:
        signals = [name for name in arrays if wanted in (name, name.rpartition(".")[2])]
    if len(signals) != 1:
        held = some(f"{name} ({numeric[name].size:,} values)" for name in arrays)
        if not held:
            raise DataError(f"{path}: holds no numeric array, and so no signal.")
        raise DataError(f"{path}: holds {held}. Set `variable` to the one that is the signal.")
    notes = []
    if others := [name for name in arrays if name != signals[0]]:
        notes.append(f"Variables not read: {some(others)}.")
    signal = _without_time(
        as_signal(path, numeric[signals[0]], notes, transposed=transposed), notes
    )

    rate = labels = None
    for name, value in variables.items():
        if keys[name] in RATE_NAMES and name in numeric and value.size == 1:
            rate = float(np.ravel(value)[0])
            if not 0 < rate < math.inf:
                raise DataError(f"{path}: its sampling rate, {name}, is {rate}.")
            notes.append(f"The sampling rate was taken from the variable {keys[name]}.")
        elif keys[name] in _LABEL_NAMES and value.dtype.kind == "U" and value.size == len(signal):
            labels = [str(label).strip() for label in value.ravel()]
    return array_source(path, signal, notes, labels=labels, rate=rate)


def _flatten(value: Any, name: str = "") -> Iterator[tuple[str, np.ndarray]]:
    """Every array in nested structs and cells, under a dotted name."""
    if isinstance(value, dict):
        for key, field in value.items():
            if not key.startswith("__"):
                yield from _flatten(field, f"{name}.{key}" if name else key)
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object):
        cells = value if isinstance(value, list) else list(value.ravel())
        if all(isinstance(cell, str) for cell in cells):
            yield name, np.array(cells, dtype=str)
        else:
            for number, cell in enumerate(cells, 1):
                yield from _flatten(cell, f"{name}.{number}")
    else:
        yield name, np.asarray(value)


def _hdf5_variables(file: Any) -> dict[str, Any]:
    """The numeric data sets that lie in the file itself, not yet loaded."""
    import h5py

    variables = {}

    def visit(name: str, node: Any) -> None:
        if not isinstance(node, h5py.Dataset) or node.external or node.is_virtual:
            return
        if name.startswith("#") or node.attrs.get("MATLAB_empty"):
            return
        kind = node.attrs.get("MATLAB_class")
        if kind not in (b"char", "char", b"logical", "logical") and node.dtype.kind in "iuf":
            variables[name.replace("/", ".")] = node
        elif h5py.check_dtype(ref=node.dtype) and column_key(name.split("/")[-1]) in _LABEL_NAMES:
            cells = [file[reference] for reference in np.ravel(node)]
            if all(getattr(cell, "dtype", None) == np.uint16 and cell.size < 256 for cell in cells):
                labels = ["".join(map(chr, np.ravel(cell))) for cell in cells]
                variables[name.replace("/", ".")] = np.array(labels)

    file.visititems(visit)
    return variables


def _unpacked_size(path: Path) -> int:
    """The bytes that the variables of a v5 file say they take once they are decompressed."""
    total = 0
    with path.open("rb") as file:
        order = {b"IM": "<", b"MI": ">"}.get(file.read(_MAT_HEADER_BYTES)[-2:])
        while order and len(tag := file.read(8)) == 8:
            kind, size = struct.unpack(f"{order}II", tag)
            end = file.tell() + size
            if kind == _MAT_COMPRESSED:
                inner = zlib.decompressobj().decompress(file.read(min(size, 4096)), 8)
                size = struct.unpack(f"{order}II", inner)[1]
            total += size
            file.seek(end)
    return total

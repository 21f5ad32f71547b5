"""Zips of JSON and arrays, read without allocating more than they hold."""

import io
import math
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ictalbench.recordings.limits import GIGABYTE, MAX_PACKING_RATIO, SMALL_ZIP_BYTES

MAX_UNPACKED_BYTES = 4 * GIGABYTE

Members = dict[str, np.ndarray | bytes]


def pack(members: Mapping[str, np.ndarray | bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            if isinstance(member, np.ndarray):
                np.lib.format.write_array(buffer := io.BytesIO(), member, allow_pickle=False)
                member = buffer.getvalue()
            # With ZipInfo's fixed date, the same training gives the same file.
            archive.writestr(zipfile.ZipInfo(name), member, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def unpack(file: Path | io.BytesIO) -> dict[str, bytes]:
    """The content of each member, checked against its CRC."""
    with zipfile.ZipFile(file) as archive:
        size = file.stat().st_size if isinstance(file, Path) else file.getbuffer().nbytes
        limit = min(MAX_UNPACKED_BYTES, max(SMALL_ZIP_BYTES, MAX_PACKING_RATIO * size))
        if sum(member.file_size for member in archive.infolist()) > limit:
            raise ValueError(f"it unpacks to more than {limit:,} bytes")
        return {name: archive.read(name) for name in archive.namelist()}


def with_arrays(contents: Mapping[str, bytes]) -> Members:
    """The same members, with each `.npy` file read."""
    return {
        name: _read_array(name, content) if name.endswith(".npy") else content
        for name, content in contents.items()
    }


def in_folder(folder: str, arrays: Mapping[str, np.ndarray]) -> Members:
    return {f"{folder}/{name}.npy": array for name, array in arrays.items()}


def from_folder(folder: str, members: Members) -> dict[str, np.ndarray]:
    return {
        name.removeprefix(f"{folder}/").removesuffix(".npy"): member
        for name, member in members.items()
        if name.startswith(f"{folder}/") and isinstance(member, np.ndarray)
    }


def _read_array(name: str, content: bytes) -> np.ndarray:
    npy, file = np.lib.format, io.BytesIO(content)
    is_first = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(file)
    # NumPy allocates what the header states before it reads. It refuses objects by itself.
    stated = math.prod(shape) * max(1, dtype.itemsize)
    is_sound = stated == len(content) - file.tell() and (stated or sum(shape) < 2**20)
    if not is_sound and not dtype.hasobject:
        raise ValueError(f"{name} does not hold the {shape} values that it states")
    return npy.read_array(io.BytesIO(content), allow_pickle=False)

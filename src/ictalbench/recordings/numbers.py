"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from ictalbench.arrays import Floats
from ictalbench.errors import DataError
from ictalbench.recordings.notes import quoted

MISSING = frozenset({"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none"})
ASK_FOR_DECIMAL = "Set `decimal` to '.' or ',', or save the file with decimal points."
DECIMAL_COMMA_NOTE = "Commas in numbers were read as decimal marks."


def _number_pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group}'’ ]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_GROUPING = {".": re.compile(r"[,'’ ]"), ",": re.compile(r"[.'’ ]")}


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def find_decimal(path: Path, rows: Iterable[tuple[int, Sequence[str]]], delimiter: str) -> str:
    """The decimal mark, from the first cell that can be read in one way only.

    '1,234' can be read in two. If no cell settles it the file is refused, except that '1.234' has
    a decimal point unless it stands among whole numbers, as a grouped thousand would.
    """
    doubtful: tuple[int, str] | None = None
    marked = whole = 0
    for line, cells in rows:
        for cell in cells:
            if "," not in cell and "." not in cell:
                whole += 1
                continue
            marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
            if marks:
                doubtful = doubtful or (line, cell)
                marked += 1
    if doubtful and ("," in doubtful[1] or (delimiter != "," and whole > marked)):
        raise DataError(
            f"{path}, line {doubtful[0]}: {quoted(doubtful[1])} may have a decimal mark or a "
            f"thousands separator. {ASK_FOR_DECIMAL}"
        )
    return "."


def parse_number(path: Path, line: int, cell: str, decimal: str, what: str = "") -> float:
    """One cell as a finite number, or NaN if it is marked as missing."""
    if is_missing(cell):
        return math.nan
    if _NUMBER[decimal].fullmatch(cell):
        value = float(_GROUPING[decimal].sub("", cell).replace(",", "."))
        if math.isfinite(value):
            return value
    cause = "is not a finite number"
    if is_number(cell) and not _NUMBER[decimal].fullmatch(cell):
        cause = f"does not fit the file's decimal mark, {decimal!r}"
    raise DataError(f"{path}, line {line}: {f'{what} ' if what else ''}{quoted(cell)} {cause}.")


def parse_row(path: Path, line: int, cells: Sequence[str], decimal: str) -> Floats:
    """A row of cells as numbers. Cells are looked at singly only if the row is unusual."""
    joined = "\n".join(cells)
    if "_" not in joined and (decimal == "." or "." not in joined):
        with suppress(ValueError):
            plain = cells if decimal == "." else joined.replace(",", ".").split("\n")
            values = np.array(plain, dtype=np.float64)
            if len(values) == len(cells) and not np.isinf(values).any():
                return values
    return np.array([parse_number(path, line, cell, decimal) for cell in cells])

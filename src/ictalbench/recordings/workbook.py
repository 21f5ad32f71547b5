"""The rows of an Excel workbook, as text."""

import zipfile
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from ictalbench.errors import DataError
from ictalbench.recordings.limits import MAX_FILE_BYTES, check_file, check_limit
from ictalbench.recordings.notes import some
from ictalbench.recordings.text import MAX_TITLE_LINES, plain_text


def workbook_rows(
    path: Path, suits: Callable[[Sequence[str]], bool], notes: list[str]
) -> Iterator[list[str]]:
    """The first sheet with a row near its top that `suits`, or failing that the first of all."""
    import openpyxl

    check_file(path, MAX_FILE_BYTES)
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        check_limit(path, unpacked, MAX_FILE_BYTES, "unpacked bytes")
        with path.open("rb") as file:
            sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
            chosen = sheets[0]
            if len(sheets) > 1:
                suited = (s for s in sheets if any(map(suits, islice(_rows(s), MAX_TITLE_LINES))))
                chosen = next(suited, chosen)
                notes.append(f"Sheets not read: {some(s.title for s in sheets if s != chosen)}.")
            yield from _rows(chosen)
    except DataError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise DataError(f"{path}: is not a readable Excel workbook: {error}") from error


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some writers state a wrong size
    for values in sheet.iter_rows(values_only=True):
        yield [_text(value) for value in values]


def _text(value: object) -> str:
    if isinstance(value, str):
        return plain_text(value).replace("\t", " ").replace("\n", " ").strip()
    return "" if value is None else str(value)

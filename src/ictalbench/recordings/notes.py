"""Notes on what was converted or assumed, and warnings of what was dropped or guessed."""

from collections.abc import Iterable, Sequence
from typing import Protocol

SHOWN_NAMES = 3
_Places = dict[str, dict[str, None]]


def some(names: Iterable[object], shown: int = 8, *, between: str = ", ", total: int = 0) -> str:
    """A list for a message: 'a, b, c and 5 more'. `total` counts names that were not passed."""
    texts = [str(name) for name in names]
    more = max(total, len(texts)) - shown
    return between.join(texts[:shown]) + (f" and {more:,} more" if more > 0 else "")


def counted(count: int, noun: str) -> str:
    """'1 file', '2 files'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: str) -> str:
    """A piece of a file, made short and printable for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def storable(name: object) -> str:
    """A file's name as valid text: bytes that are not UTF-8 become escapes such as \\xe9."""
    return str(name).encode(errors="surrogateescape").decode(errors="backslashreplace")


class Remarked(Protocol):
    """What was read, with what there is to say of the reading."""

    @property
    def notes(self) -> Sequence[str]: ...

    @property
    def warnings(self) -> Sequence[str]: ...


class Notes:
    """Collects one line for each distinct note or warning, with the places that it concerns."""

    def __init__(self) -> None:
        self._notes: _Places = {}
        self._warnings: _Places = {}

    def add(self, note: str, place: object = None) -> None:
        _enter(self._notes, note, place)

    def warn(self, warning: str, place: object = None) -> None:
        _enter(self._warnings, warning, place)

    def extend(self, notes: Iterable[str], place: object = None) -> None:
        for note in notes:
            self.add(note, place)

    def take(self, read: Remarked, place: object = None) -> None:
        self.extend(read.notes, place)
        for warning in read.warnings:
            self.warn(warning, place)

    def lines(self) -> list[str]:
        """The notes, without the warnings."""
        return _lines(self._notes)

    def warnings(self) -> list[str]:
        return _lines(self._warnings)


def _enter(remarks: _Places, text: str, place: object) -> None:
    places = remarks.setdefault(text, {})
    if place is not None:
        places[storable(place)] = None


def _lines(remarks: _Places) -> list[str]:
    return [
        f"{text.removesuffix('.')} ({some(places, SHOWN_NAMES)})." if places else text
        for text, places in remarks.items()
    ]

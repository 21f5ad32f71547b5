"""Notes on what was converted, assumed or passed over, merged across files."""

from collections.abc import Iterable

SHOWN_NAMES = 3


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


class Notes:
    """Collects one line for each distinct note, with the places that it concerns."""

    def __init__(self) -> None:
        self._places: dict[str, dict[str, None]] = {}

    def add(self, note: str, place: object = None) -> None:
        places = self._places.setdefault(note, {})
        if place is not None:
            places[storable(place)] = None

    def extend(self, notes: Iterable[str], place: object = None) -> None:
        for note in notes:
            self.add(note, place)

    def lines(self) -> list[str]:
        return [
            f"{note.removesuffix('.')} ({some(places, SHOWN_NAMES)})." if places else note
            for note, places in self._places.items()
        ]

"""BIDS event files, in the styles of SzCORE (`eventType`) and MNE-BIDS (`trial_type`)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ictalbench.errors import DataError
from ictalbench.recordings.notes import quoted, some
from ictalbench.recordings.numbers import find_decimal, is_missing, is_number, parse_number
from ictalbench.recordings.seizure_labels import marks_an_end, names_seizure
from ictalbench.recordings.source import Event
from ictalbench.recordings.tables import find_table

_TYPE_COLUMNS = ("eventtype", "trialtype", "event", "type", "label", "description", "value")
_BACKGROUND = ("bckg", "background")


@dataclass(frozen=True)
class EventsFile:
    """The seizures of one recording, in order of onset."""

    events: list[Event]
    #: SzCORE's `recordingDuration` in seconds, where the file has it.
    recording_duration: float | None
    notes: list[str]


def read_events(path: str | Path, *, encoding: str | None = None) -> list[Event]:
    """The seizures in an events file."""
    return read_events_file(path, encoding=encoding).events


def is_events_header(keys: Sequence[str]) -> bool:
    return "onset" in keys and "duration" in keys


def read_events_file(
    path: str | Path, *, encoding: str | None = None, decimal: str | None = None
) -> EventsFile:
    """The seizures in an events file, the recording's duration, and notes on other events."""
    path = Path(path)
    table = find_table(path, is_events_header, encoding)
    if table is None:
        raise DataError(f"{path}: is not an events file: no header has 'onset' and 'duration'.")
    kind = table.column(_TYPE_COLUMNS)
    if kind is None:
        raise DataError(
            f"{path}, line {table.header_line}: no column 'eventType' or 'trial_type' says which "
            "events are seizures."
        )
    found = (table.column([name]) for name in ("onset", "duration", "recordingduration"))
    times = [column for column in found if column is not None]
    rows = list(table.rows(needed=max(kind, *times) + 1))
    # BIDS prescribes the decimal point, so only a comma raises the question.
    if decimal is None and any("," in cells[i] for _, cells in rows for i in times):
        numbers = ((line, [cells[i] for i in times]) for line, cells in rows)
        decimal = find_decimal(path, numbers, table.delimiter)

    events, others = [], set()
    lengths: set[float] = set()
    for line, cells in rows:
        label = cells[kind]
        onset, duration, *length = (
            parse_number(path, line, cells[i], decimal or ".", table.header[i]) for i in times
        )
        lengths.update(value for value in length if not math.isnan(value))
        if not label or is_number(label):
            raise DataError(
                f"{path}, line {line}: the event type {quoted(label)} does not say whether this "
                "is a seizure. Write 'sz' or 'bckg'."
            )
        if not names_seizure(label):
            others.add("n/a" if is_missing(label) else label)
        elif math.isnan(onset) or not duration >= 0:
            raise DataError(
                f"{path}, line {line}: a seizure needs an onset and a duration of 0 or more, and "
                f"has {quoted(cells[times[0]])} and {quoted(cells[times[1]])}."
            )
        else:
            events.append(Event(onset, duration, label))
    if len(lengths) > 1:
        raise DataError(f"{path}: its rows differ in recordingDuration: {some(sorted(lengths))}.")
    notes = table.notes + [
        f"Events of type {quoted(label)} are not seizures, and count as background."
        for label in sorted(others)
        if label.lower() not in _BACKGROUND
    ]
    unique = sorted(dict.fromkeys(events), key=lambda event: event.onset)
    if len(unique) < len(events):
        notes.append("A seizure that is listed twice counts once.")
    return EventsFile(join_markers(path, unique), lengths.pop() if lengths else None, notes)


def join_markers(path: Path, seizures: Sequence[Event]) -> list[Event]:
    """A marker such as 'Seizure end' is no seizure of its own: it ends the one before it."""
    joined: list[Event] = []
    is_open = False
    for event in sorted(seizures, key=lambda event: event.onset):
        if not marks_an_end(event.label):
            joined.append(event)
        elif is_open:
            joined[-1] = replace(joined[-1], duration=event.onset - joined[-1].onset)
        else:
            raise DataError(
                f"{path}: {quoted(event.label)} at {event.onset:g} s ends a seizure that has no "
                "start. Give each seizure its onset and duration in an _events.tsv file."
            )
        is_open = not marks_an_end(event.label)
    return joined

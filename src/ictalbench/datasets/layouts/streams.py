"""The last step of every layout: its segments, with all that is known of them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ictalbench.datasets.layouts.conform import Montage
from ictalbench.datasets.model import About, Segment, SegmentStream
from ictalbench.recordings.notes import Notes
from ictalbench.recordings.seizures import EventType, merge_accounts


def as_stream(
    name: str,
    segments: Iterator[Segment],
    montage: Montage,
    about: About,
    account: Iterable[EventType],
    notes: Notes,
) -> SegmentStream:
    """A stream whose notes and warnings are brought up to date after its last segment."""
    lines, warnings = notes.lines(), notes.warnings()

    def read() -> Iterator[Segment]:
        yield from segments
        lines[:], warnings[:] = notes.lines(), notes.warnings()

    about = replace(
        about,
        intracranial=montage.intracranial,
        channels_differ=bool(montage.own),
        event_types=[(kind.label, kind.count, kind.taken) for kind in merge_accounts(account)],
    )
    rate, channels = montage.sampling_rate, montage.channels
    return SegmentStream(name, rate, channels, read(), lines, warnings, about=about)

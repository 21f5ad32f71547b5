"""The Bonn data set: five sets of 100 single-channel segments."""

from collections.abc import Iterator, Sequence

from ictalbench.datasets.known.archives import BONN_SAMPLES, bonn_archives
from ictalbench.datasets.known.catalogue import BONN_RATE
from ictalbench.datasets.known.samples import read_signals
from ictalbench.datasets.model import Segment, SegmentStream
from ictalbench.datasets.sources import data_folder, require_archives

SHAPE = (1, BONN_SAMPLES)


def open_stream(*, mirrors: Sequence[str] | None) -> SegmentStream:
    """Sets A to E in order, with the ids Z001 to S100."""
    folder = data_folder() / "bonn"
    archives = bonn_archives(mirrors)
    inventory = require_archives("bonn", archives)

    def segments() -> Iterator[Segment]:
        for archive in archives:
            for id_, location, signal in read_signals(inventory, archive.ids, SHAPE):
                yield Segment(id_, archive.label, signal, source=location.relative_to(folder))

    notes = [f"Passed over {fault}" for fault in inventory.faults]
    return SegmentStream("bonn", BONN_RATE, ("EEG",), segments(), notes)

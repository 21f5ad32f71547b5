"""The Bern-Barcelona data set: pairs of neighbouring intracranial channels."""

from collections.abc import Callable, Iterator, Sequence

from ictalbench.arrays import Floats
from ictalbench.datasets.known.archives import BERN_BARCELONA_SAMPLES, bern_barcelona_archives
from ictalbench.datasets.known.catalogue import BERN_BARCELONA_RATE
from ictalbench.datasets.known.digests import DIGESTS
from ictalbench.datasets.known.samples import read_signals
from ictalbench.datasets.model import About, Segment, SegmentStream
from ictalbench.datasets.sources import data_folder, require_archives

SHAPE = (2, BERN_BARCELONA_SAMPLES)

_SIGNALS: dict[str, tuple[tuple[str, ...], Callable[[Floats], Floats]]] = {
    "first": (("x",), lambda pair: pair[:1].copy()),
    "second": (("y",), lambda pair: pair[1:].copy()),
    "difference": (("x-y",), lambda pair: pair[:1] - pair[1:]),
    "both": (("x", "y"), lambda pair: pair),
}


def open_stream(*, pairs: int, signal: str, mirrors: Sequence[str] | None) -> SegmentStream:
    """The first `pairs` pairs of each class. A pair is one segment, so no split can part it."""
    folder = data_folder() / "bern-barcelona"
    archives = bern_barcelona_archives(pairs, mirrors)
    inventory = require_archives("bern-barcelona", archives)
    channels, derive = _SIGNALS[signal]

    def segments() -> Iterator[Segment]:
        for archive in archives:
            for id_, location, pair in read_signals(inventory, archive.ids, SHAPE):
                yield Segment(id_, archive.label, derive(pair), source=location.relative_to(folder))

    notes = [f"The first {pairs} pairs of each class were read."]
    if unverified := sum(id_ not in DIGESTS for archive in archives for id_ in archive.ids):
        notes.append(f"{unverified} pairs have no known digest; only their shape was checked.")
    notes += [f"Passed over {fault}" for fault in inventory.faults]
    rate, about = BERN_BARCELONA_RATE, About(intracranial=True)
    return SegmentStream("bern-barcelona", rate, channels, segments(), notes, about=about)

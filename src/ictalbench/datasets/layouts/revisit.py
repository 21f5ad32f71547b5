"""Reads windows again from their own files, without the survey of the whole data set."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ictalbench.arrays import Floats
from ictalbench.datasets.layouts.cutter import Cutter, window_place
from ictalbench.datasets.options import DatasetOptions
from ictalbench.errors import DataError
from ictalbench.recordings.notes import Notes
from ictalbench.recordings.read import open_source
from ictalbench.recordings.recording import Recording


def revisit(
    root: Path, options: DatasetOptions, facts: Mapping[str, Any], ids: Sequence[str]
) -> Iterator[tuple[Floats, tuple[str, ...] | None]]:
    """Each window's signal, and its channels if they are its own. `facts` are the audit's.

    This is a short cut, so check what it gives against the audit's digests. It ends early at a
    file that only the survey can open as it was, such as one in a zip.
    """
    rate, own = facts["sampling_rate"], facts["channels_differ"]
    channels = options.channels or (None if own else facts["channels"])
    cutter = Cutter(facts["window_seconds"], rate, Notes())
    for name, places in itertools.groupby(map(window_place, ids), lambda place: place[0]):
        numbers = [number for _, number in places]
        try:
            source = open_source(root / name, options)
            recording = Recording(source, sampling_rate=rate, channels=channels, unit=options.unit)
            starts = cutter.starts(recording, name)
            if max(numbers) >= len(starts):
                return
            for signal in cutter.read(recording, starts[numbers]):
                yield signal, recording.channels if own else None
        except DataError:
            return

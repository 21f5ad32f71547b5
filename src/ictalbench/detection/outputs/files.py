"""The files that a detection is written to: SzCORE's events, and the window scores."""

import os

from ictalbench.detection.streaming.scan import Detection
from ictalbench.files import write_text

_HEADER = "onset duration eventType confidence channels dateTime recordingDuration"
_ABSENT = "n/a"


def write_events(detection: Detection, path: str | os.PathLike[str]) -> None:
    """Write SzCORE's events file: a row `sz` for each seizure, or one row `bckg`."""
    write_text(os.fspath(path), events_text(detection))


def events_text(detection: Detection) -> str:
    total = f"{detection.duration:.2f}"
    start = detection.start.strftime("%Y-%m-%d %H:%M:%S") if detection.start else _ABSENT
    # From rounded ends, so that no event ends after its recording.
    spans = [(round(s.onset, 2), round(s.end, 2), s.confidence) for s in detection.seizures]
    rows = [(f"{onset:.2f}", f"{end - onset:.2f}", "sz", f"{p:.2f}") for onset, end, p in spans]
    rows = rows or [("0.00", total, "bckg", _ABSENT)]
    return _tab_separated([_HEADER.split(), *([*row, _ABSENT, start, total] for row in rows)])


def scores_text(detection: Detection) -> str:
    """A row for each window: its centre, its smoothed score and each class's probability."""
    names = ["p_" + "_".join(name.split()) for name in detection.classes]
    columns = zip(detection.times, detection.smoothed, detection.probabilities, strict=True)
    rows = [
        [f"{time:.2f}", *(f"{value:.4f}".replace("nan", _ABSENT) for value in (score, *others))]
        for time, score, others in columns
    ]
    return _tab_separated([["time", "smoothed", *names], *rows])


def _tab_separated(rows: list[list[str]]) -> str:
    return "".join("\t".join(row) + "\n" for row in rows)

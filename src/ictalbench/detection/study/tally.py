"""What detectors did on some of a data set's streams. Tallies add up, so jobs can share it."""

import dataclasses
import json
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from ictalbench.detection.detector import Detector
from ictalbench.detection.outputs.files import events_text
from ictalbench.detection.scoring.curve import Curve, Part, alarms_in, delays
from ictalbench.detection.scoring.szcore import Comparison
from ictalbench.detection.streaming.runs import Opened
from ictalbench.detection.streaming.scan import Detection
from ictalbench.recordings.listing import events_name

#: An alarm that begins within this many seconds of a splice is put down to it.
NEAR_A_SPLICE = 15.0


@dataclass
class Tally:
    comparisons: list[Comparison] = field(default_factory=list)
    curve: Curve = field(default_factory=Curve)
    #: Rows of the table `event_delays`.
    delays: list[dict[str, Any]] = field(default_factory=list)
    #: The counts of the table `splices`, and the highest score near each between two backgrounds.
    splices: Counter[str] = field(default_factory=Counter)
    splice_scores: list[float] = field(default_factory=list)
    #: The threshold that each subject was scored with.
    thresholds: dict[str, float] = field(default_factory=dict)
    #: The text of each recording's predicted events, by the relative path of its reference.
    files: dict[str, str] = field(default_factory=dict)
    #: The recordings that gave a warning.
    adapted: list[str] = field(default_factory=list)
    #: The status and the reason, if the work could not be done.
    stopped: tuple[str, str] | None = None

    def add(self, detector: Detector, opened: Opened, found: Detection, by_run: bool) -> None:
        """Count one stream: run by run, or else as one recording with no seizure."""
        rule, subject = detector.chain.rule, opened[0][0].subject or "unknown"
        self.thresholds[subject] = rule.threshold
        starts = np.cumsum([0.0, *(recording.duration for _, recording in opened)]).tolist()
        parts = [
            Part(start, recording.duration, [(event.onset, event.end) for event in run.events])
            for start, (run, recording) in zip(starts, opened, strict=False)
        ]
        self._add_splices(found, parts)
        if not by_run:
            self.curve.add(found.tracks, rule, [Part(0.0, found.duration, [])])
            spans = [(seizure.onset, seizure.end) for seizure in found.seizures]
            self.comparisons.append(Comparison(subject, found.duration, [], spans))
            return
        self.curve.add(found.tracks, rule, parts)
        by_part = alarms_in(found.tracks, rule, parts)
        for (run, recording), part, alarms in zip(opened, parts, by_part, strict=True):
            seizures = [seizure for seizure, _ in alarms]
            own = dataclasses.replace(
                found, seizures=seizures, duration=part.duration, start=recording.start
            )
            path = PurePosixPath(run.relative_path)
            self.files[str(run.events_path or events_name(path))] = events_text(own)
            # As they are written, so that `ictalbench score` on the files gives the same figures.
            spans = [(round(seizure.onset, 2), round(seizure.end, 2)) for seizure in seizures]
            self.comparisons.append(Comparison(subject, part.duration, part.reference, spans))
            place = {"subject": subject, "recording": str(path)}
            for (onset, end), wait in zip(
                part.reference, delays(part.reference, alarms), strict=True
            ):
                self.delays.append(place | {"onset": onset, "duration": end - onset, "delay": wait})
        if found.warnings:
            self.adapted.append(opened[0][0].relative_path.name)

    def _add_splices(self, found: Detection, parts: list[Part]) -> None:
        for before, after in pairwise(parts):
            self.splices["n_splices"] += 1
            if before.reference or after.reference:
                continue
            self.splices["n_background_splices"] += 1
            self.splices["n_alarms"] += any(
                abs(seizure.onset - after.start) <= NEAR_A_SPLICE for seizure in found.seizures
            )
            near = found.smoothed[np.abs(found.times - after.start) <= NEAR_A_SPLICE]
            self.splice_scores.append(float(near.max(initial=0.0)))

    def merge(self, other: "Tally") -> None:
        self.comparisons += other.comparisons
        self.curve.merge(other.curve)
        self.delays += other.delays
        self.splices.update(other.splices)
        self.splice_scores += other.splice_scores
        self.thresholds |= other.thresholds
        self.files |= other.files
        self.adapted += other.adapted
        self.stopped = self.stopped or other.stopped

    def to_json(self) -> str:
        return json.dumps(self, default=vars)

    @classmethod
    def from_json(cls, text: str) -> "Tally":
        fields = json.loads(text)
        fields["comparisons"] = [Comparison(**own) for own in fields["comparisons"]]
        fields["curve"], fields["splices"] = Curve(**fields["curve"]), Counter(fields["splices"])
        return cls(**fields)

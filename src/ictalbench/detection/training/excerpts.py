"""Picks unbroken excerpts of a large database, so that training takes bounded time and memory."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ictalbench.datasets.layouts.runs import Run
from ictalbench.datasets.layouts.windows import BACKGROUND, SEIZURE
from ictalbench.datasets.model import Segment
from ictalbench.seeds import derive_seed

#: More signal than this is sampled.
MOST_SECONDS = 60_000.0
#: An excerpt of background lasts this part of the sample, within these bounds in seconds.
_PART, _SHORTEST, _LONGEST = 0.01, 60.0, 600.0
_MOST_OF_A_SEIZURE, _AFTER_A_SEIZURE = 300.0, 30.0


class Excerpt(NamedTuple):
    run: Run
    start: float
    end: float
    #: How many like it there are in the database, for each that was picked.
    weight: float = 1.0


def pick_excerpts(runs: Sequence[Run], seconds: float, seed: int) -> list[Excerpt]:
    """Up to half for seizures with their lead-in, and the rest for background; subjects in turn.

    They are unbroken so that a background can form, and false alarms can be counted.
    """
    length = min(max(seconds * _PART, _SHORTEST), _LONGEST)
    ictal, calm = [], []
    for run in runs:
        near: list[Excerpt] = []
        for event in sorted(run.events, key=lambda event: event.onset):
            start = max(event.onset - length / 2, near[-1].end if near else 0.0)
            end = min(event.end + _AFTER_A_SEIZURE, event.onset + _MOST_OF_A_SEIZURE, run.duration)
            if start < end:
                near.append(Excerpt(run, start, end))
        ictal += near
        for start in np.arange(0, run.duration, length).tolist():
            end = min(start + length, run.duration)
            taken = [(e.start, e.end) for e in near] + [(e.onset, e.end) for e in run.events]
            if not any(first < end and start < last for first, last in taken):
                calm.append(Excerpt(run, start, end))
    random = np.random.default_rng(derive_seed(seed, "excerpts"))
    picked = _in_turn(ictal, seconds / 2, random)
    picked += _in_turn(calm, seconds - _length(picked), random)
    return sorted(picked, key=lambda excerpt: (excerpt.run.name, excerpt.start))


def excerpt_windows(excerpts: Sequence[Excerpt], seconds: float) -> Iterator[Segment]:
    """Their windows, but for those across a gap or across a seizure's start or end."""
    for run, start, end, weight in excerpts:
        recording = run.open()
        rate, name = recording.sampling_rate, f"{run.name}@{start:.0f}"
        length = round(seconds * rate)
        firsts = range(round(start * rate), round(end * rate) - length + 1, length)
        for number, first in enumerate(firsts):
            begins, ends = first / rate, (first + length) / rate
            touched = [event for event in run.events if event.onset < ends and begins < event.end]
            inside = any(event.onset <= begins and ends <= event.end for event in touched)
            unbroken = any(a <= first and first + length <= b for a, b in recording.stretches)
            if unbroken and (inside or not touched):
                yield Segment(
                    f"{name}#{number:05d}",
                    SEIZURE if inside else BACKGROUND,
                    recording.read(first, first + length),
                    run.subject,
                    recording=run.name,
                    source=run.name,
                    channels=recording.channels,
                    stream=name if start else run.stream,
                    start=run.start + begins,
                    weight=weight,
                )


def _in_turn(excerpts: list[Excerpt], seconds: float, random: np.random.Generator) -> list[Excerpt]:
    by_subject = defaultdict(list)
    for at in random.permutation(len(excerpts)):
        by_subject[excerpts[at].run.subject].append(excerpts[at])
    picked, total = [], 0.0
    for excerpt in itertools.chain(*itertools.zip_longest(*by_subject.values())):
        if excerpt is not None and total < seconds:
            picked.append(excerpt)
            total += excerpt.end - excerpt.start
    return [excerpt._replace(weight=_length(excerpts) / total) for excerpt in picked]


def _length(excerpts: Sequence[Excerpt]) -> float:
    return sum(excerpt.end - excerpt.start for excerpt in excerpts)

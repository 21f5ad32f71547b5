"""Print how the default detector, trained on Siena, fares on EEG that it has not seen.

Usage: python benchmarks/detector_scores.py   (needs siena, chbmit and eegmmidb)
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.signal import resample_poly

from ictalbench.arrays import Floats
from ictalbench.datasets.load import open_runs
from ictalbench.detection import Detector, Seizure, detect, train_detector
from ictalbench.detection.streaming.runs import scan_stream, streams_of

#: The longitudinal montage, closed at P3 and P4 because the excerpts lack O1 and O2.
CHAINS = ("Fp1 F7 T3 T5 P3 C3 F3 Fp1", "Fp2 F8 T4 T6 P4 C4 F4 Fp2", "Fz Cz Pz")
PAIRS = [pair for chain in CHAINS for pair in pairwise(chain.split())]
DROPPED = ("Fp1", "C3", "Pz", "T4")
EARLY_SECONDS = 15


def variants(traces: dict[str, Floats], rate: float) -> Iterator[tuple[str, dict, float]]:
    yield "As recorded", traces, rate
    yield "Bipolar", {f"{a}-{b}": traces[a] - traces[b] for a, b in PAIRS}, rate
    kept = {label: row for label, row in traces.items() if label not in DROPPED}
    yield f"Without {', '.join(DROPPED)}", kept, rate
    halved = {label: resample_poly(row, 1, 2, padtype="line") for label, row in traces.items()}
    yield f"At {rate / 2:g} Hz", halved, rate / 2
    for gain in (0.1, 10):
        yield f"Times {gain}", {label: gain * row for label, row in traces.items()}, rate


def tally(spans: list[tuple[float, float]], found: list[Seizure]) -> Counter[str]:
    """Stricter than SzCORE: a seizure is found only by an alarm that overlaps it."""
    counts = Counter(seizures=len(spans))
    for onset, end in spans:
        counts["found"] += any(own.onset < end and onset < own.end for own in found)
    for own in found:
        counts["early"] += not any(a - EARLY_SECONDS <= own.onset < b for a, b in spans)
    return counts


def siena() -> None:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for stream in streams_of(open_runs("siena").runs, joined=True):
        detector = train_detector("siena", exclude_subjects=[stream[0].subject])
        files = [run.open() for run in stream]
        signal = np.hstack([file.read() for file in files])
        traces = dict(zip(files[0].channels, signal, strict=True))
        spans = [(r.start + e.onset, r.start + e.end) for r in stream for e in r.events]
        for name, own, rate in variants(traces, files[0].sampling_rate):
            found = detect(detector, list(own.values()), sampling_rate=rate, channels=list(own))
            counts[name].update(tally(spans, found.seizures))
        for run in stream:
            spans = [(event.onset, event.end) for event in run.events]
            counts["Each run alone"].update(tally(spans, detect(detector, run.path).seizures))
    print("| Siena, one patient left out | Seizures found | Early alarms |\n| --- | ---: | ---: |")
    for name, own in counts.items():
        print(f"| {name} | {own['found']} of {own['seizures']} | {own['early']} |")


def volunteers(detector: Detector) -> None:
    runs = open_runs("eegmmidb")
    print("\n| Volunteers | Hours | Alarms | Time marked |\n| --- | ---: | ---: | ---: |")
    for half in (0, 1):
        streams = streams_of(runs.runs, joined=True)[half::2]
        found = [own for s in streams for _, own in scan_stream(detector, s, runs.options)]
        alarms = [seizure.duration for own in found for seizure in own.seizures]
        seconds = sum(own.duration for own in found)
        name = f"{streams[0][0].subject}, {streams[1][0].subject}, …"
        print(f"| {name} | {seconds / 3600:.2f} | {len(alarms)} | {sum(alarms) / seconds:.2%} |")


def children(detector: Detector) -> None:
    print("\n| CHB-MIT, seizure in s | Detected |\n| --- | --- |")
    clips: Counter[tuple[str, bool]] = Counter()
    for run in open_runs("chbmit").runs:
        found = detect(detector, run.path).seizures
        if run.events and (event := run.events[0]).onset:
            spans = ", ".join(f"{own.onset:g}-{own.end:g}" for own in found)
            print(f"| {event.onset:g}-{event.end:g} | {spans or 'none'} |")
        else:
            clips["seizure" if run.events else "background", bool(found)] += 1
    for kind in ("seizure", "background"):
        marked = clips[kind, True]
        print(f"| Clips of {kind} | {marked} of {marked + clips[kind, False]} |")


if __name__ == "__main__":
    trained = train_detector("siena")
    volunteers(trained)
    children(trained)
    print()
    siena()

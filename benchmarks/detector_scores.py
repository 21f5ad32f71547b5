"""Print how the detector fares on Siena, leaving one subject out, if the test files are altered.

Usage: python benchmarks/other_montages.py
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from scipy.signal import resample_poly

from ictalbench.arrays import Floats
from ictalbench.datasets.layouts.recognise import annotated_recordings
from ictalbench.datasets.sources import siena_path
from ictalbench.detection import detect, train_detector
from ictalbench.detection.scoring.szcore import ALL_SUBJECTS, Comparison, score_rows
from ictalbench.recordings.read import open_recording

#: The longitudinal montage, closed at P3 and P4 because the excerpts lack O1 and O2.
CHAINS = ("Fp1 F7 T3 T5 P3 C3 F3 Fp1", "Fp2 F8 T4 T6 P4 C4 F4 Fp2", "Fz Cz Pz")
PAIRS = [pair for chain in CHAINS for pair in pairwise(chain.split())]
DROPPED = ("Fp1", "C3", "Pz", "T4")


def variants(traces: dict[str, Floats], rate: float) -> Iterator[tuple[str, dict, float]]:
    yield "As recorded", traces, rate
    yield "Bipolar", {f"{a}-{b}": traces[a] - traces[b] for a, b in PAIRS}, rate
    kept = {label: row for label, row in traces.items() if label not in DROPPED}
    yield f"Without {', '.join(DROPPED)}", kept, rate
    halved = {label: resample_poly(row, 1, 2, padtype="line") for label, row in traces.items()}
    yield f"At {rate / 2:g} Hz", halved, rate / 2
    yield "Twice the amplitude", {label: 2 * row for label, row in traces.items()}, rate


def main() -> None:
    recordings = annotated_recordings(siena_path())
    comparisons = defaultdict(list)
    for subject in sorted({str(recording.subject) for recording in recordings}):
        detector = train_detector("siena", exclude_subjects=[subject])
        for annotated in (own for own in recordings if own.subject == subject):
            file = open_recording(annotated.path)
            traces = dict(zip(file.channels, file.read(), strict=True))
            reference = [(event.onset, event.end) for event in annotated.events]
            for name, own, rate in variants(traces, file.sampling_rate):
                found = detect(detector, list(own.values()), sampling_rate=rate, channels=list(own))
                predicted = [(seizure.onset, seizure.end) for seizure in found.seizures]
                comparisons[name].append(Comparison(subject, found.duration, reference, predicted))
    print("| Test files | Sensitivity | Seizures found | Background runs with an alarm | F1 |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for name, own in comparisons.items():
        row = next(row for row in score_rows(own) if row["subject"] == ALL_SUBJECTS)
        print(
            f"| {name} | {row['sensitivity']:.3f} | {row['n_detected']} of {row['n_seizures']} | "
            f"{row['n_alarmed_runs']} of {row['n_background_runs']} | {row['f1']:.3f} |"
        )


if __name__ == "__main__":
    main()

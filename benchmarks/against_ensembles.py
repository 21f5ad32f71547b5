"""Our EEMD and CEEMDAN against PyEMD's, with the same noise, trials and sifts."""

import itertools
from collections.abc import Callable, Iterator

from harness import Comparison, eeg_segments

from ictalbench.decompositions import ceemdan, eemd, pyemd_ceemdan, pyemd_eemd

IMFS = 9
SIFTS = 10
TRIALS = 5  # the time of both sides is proportional to it


def comparisons() -> Iterator[Comparison]:
    for samples in (1024, 4097):
        yield _pair("EEMD", samples, eemd, pyemd_eemd)
        yield _pair("CEEMDAN", samples, ceemdan, pyemd_ceemdan)


def _pair(name: str, samples: int, ours: Callable, peer: Callable) -> Comparison:
    segments = eeg_segments(2, samples)

    def on_all(decompose: Callable) -> Callable[[], object]:
        # A new seed each time, or our CEEMDAN would reuse the IMFs of its noise.
        seeds = itertools.count()
        return lambda: [
            decompose(x, IMFS, seed=next(seeds), trials=TRIALS, sifts=SIFTS) for x in segments
        ]

    work = f"{name}, {samples} samples, {TRIALS} trials, {SIFTS} sifts"
    return Comparison(work, "PyEMD", on_all(ours), on_all(peer), items=len(segments))

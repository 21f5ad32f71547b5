"""Our Stockwell features, against the plane alone from the `stockwell` package."""

from collections.abc import Iterator
from functools import partial

from harness import Comparison, eeg_segments
from stockwell import st

from ictalbench.decompositions.stockwell import stockwell_transform
from ictalbench.features.stockwell import stockwell_features

HIGH = 45


def comparisons() -> Iterator[Comparison]:
    for samples, rate in ((4097, 173.61), (10240, 512)):
        (x,) = eeg_segments(1, samples)
        size = f"to {HIGH} Hz, {samples} samples"
        peer = partial(st.st, x, 0, int(HIGH * samples / rate))
        features = partial(stockwell_features, x, sampling_rate=rate, detrend=True, taper=0.05)
        plane = partial(stockwell_transform, x, rate, high=HIGH)
        yield Comparison(f"Stockwell features {size}", "stockwell, plane alone", features, peer)
        yield Comparison(f"Stockwell plane {size}", "stockwell", plane, peer)

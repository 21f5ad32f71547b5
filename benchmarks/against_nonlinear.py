"""Entropies and measures of chaos against antropy and nolds.

Both sides get the same embedding, Theiler window and horizon. nolds fits by least squares, as we
do, and not by its slower default; and it evaluates the correlation sum at only two radii, the
fewest that give a slope, because Takens' estimate needs only one. We get all signals in one call,
as in the pipeline; the peers take one signal a call.
"""

from collections.abc import Callable, Iterator
from functools import partial

import antropy
import numpy as np
from harness import Comparison, eeg_segments

from ictalbench.arrays import Floats
from ictalbench.features.chaos import correlation_dimension, lyapunov_exponent
from ictalbench.features.entropy import approximate_entropy, sample_entropy
from ictalbench.features.nolds_measures import load_nolds

LAG, DIMENSION, THEILER, STEPS = 3, 8, 10, 20


def comparisons() -> Iterator[Comparison]:
    nolds = load_nolds()

    def peer_dimension(signal: Floats) -> float:
        radius = 0.1 * np.ptp(signal) * np.sqrt(DIMENSION)
        return nolds.corr_dim(signal, DIMENSION, lag=LAG, rvals=[radius / 2, radius], fit="poly")

    peer_exponent = partial(
        nolds.lyap_r,
        emb_dim=DIMENSION,
        lag=LAG,
        min_tsep=THEILER,
        trajectory_len=STEPS + 1,
        fit="poly",
    )
    exponent = partial(
        lyapunov_exponent, lag=LAG, dimension=DIMENSION, theiler=THEILER, steps=STEPS
    )
    dimension = partial(correlation_dimension, lag=LAG, dimension=DIMENSION, theiler=0)
    for samples, count, slow_count in ((256, 50, 25), (4097, 5, 1)):
        x = eeg_segments(count, samples)
        few = x[:: count // slow_count]
        yield _pair("ApEn", x, approximate_entropy, "antropy", antropy.app_entropy)
        yield _pair("SampEn", x, sample_entropy, "antropy", antropy.sample_entropy)
        yield _pair("Lyapunov exponent", few, exponent, "nolds", peer_exponent)
        yield _pair("Correlation dimension", few, dimension, "nolds", peer_dimension)


def _pair(name: str, x: Floats, ours: Callable, peer_name: str, peer: Callable) -> Comparison:
    return Comparison(
        work=f"{name}, {x.shape[-1]} samples",
        peer_name=peer_name,
        ours=lambda: ours(x),
        peer=lambda: [peer(signal) for signal in x],
        items=len(x),
    )

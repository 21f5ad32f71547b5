"""The stable density and distribution function, against SciPy's."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from harness import Comparison
from scipy.stats import levy_stable

from ictalbench.distributions import stable_cdf, stable_pdf

POINTS = np.linspace(-10, 10, 512)


def comparisons() -> Iterator[Comparison]:
    for work, ours, peer, alpha in (
        ("density", stable_pdf, levy_stable.pdf, 1.7),
        ("density", stable_pdf, levy_stable.pdf, 1.0),
        ("density", stable_pdf, levy_stable.pdf, 0.8),
        ("distribution function", stable_cdf, levy_stable.cdf, 1.7),
    ):
        yield Comparison(
            f"Stable {work}, {len(POINTS)} points, alpha {alpha:g}",
            "SciPy",
            partial(ours, POINTS, alpha, 0.3),
            partial(peer, POINTS, alpha, 0.3),
        )

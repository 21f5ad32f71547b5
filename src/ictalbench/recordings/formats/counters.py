"""The packet counters of wireless amplifiers, which count up and wrap round."""

import numpy as np

from ictalbench.arrays import Floats, Integers
from ictalbench.recordings.channels import looks_like_eeg

#: A counter has at least this many values, and takes its usual step in this share of the rows.
SHORTEST_CYCLE = 16
REGULAR_SHARE = 0.9


def sample_positions(name: str | None, values: Floats) -> Integers | None:
    """If the column is such a counter: each row's place among the samples that were sent."""
    if len(values) < SHORTEST_CYCLE or values.min() not in (0, 1) or looks_like_eeg(name or ""):
        return None
    steps = np.diff(values)
    if (values % 1).any() or not (steps < 0).any() or not (steps > 0).any():
        return None
    # With two boards, OpenBCI counts in twos; its Ganglion sends two samples in a packet.
    moves = steps[steps != 0]
    step = np.median(moves)
    if (
        step not in (1, 2)
        or (moves == step).mean() < REGULAR_SHARE
        or 2.2 * len(moves) < len(steps)
    ):
        return None
    cycle = values.max() - values.min() + step
    if cycle < SHORTEST_CYCLE:
        return None
    per_packet = round(len(steps) / len(moves))
    lost = np.maximum(np.ceil(steps % cycle / step) - 1, 0) * per_packet
    # The first row is often a placeholder of zeros, whatever the count of the second.
    lost[0] *= values[0] != 0
    return np.arange(len(values)) + np.concatenate([[0], np.cumsum(lost)]).astype(np.int64)

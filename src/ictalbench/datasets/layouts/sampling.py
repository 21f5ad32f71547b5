"""A seeded sample of windows, spread over subjects and time."""

from collections.abc import Mapping

import numpy as np

from ictalbench.arrays import Booleans, Floats
from ictalbench.seeds import derive_seed


def draw(windows: Mapping[str, int], size: int, seed: int) -> dict[str, Booleans]:
    """Which of each subject's windows are drawn. It sees their count alone, and no label.

    Subjects get equal shares, and what a short one cannot fill goes to the others. A subject's time
    is cut into as many equal parts as its share, and one window is taken at random from each.
    """
    drawn = {}
    shortest_first = sorted(windows, key=lambda subject: (windows[subject], subject))
    for done, subject in enumerate(shortest_first):
        count = windows[subject]
        share = min(count, size // (len(windows) - done))
        size -= share
        edges = np.arange(share + 1) * count // max(share, 1)
        random = np.random.default_rng(derive_seed(seed, "background", subject))
        drawn[subject] = np.zeros(count, dtype=bool)
        drawn[subject][random.integers(edges[:-1], edges[1:])] = True
    return drawn


def weigh(seizure: Mapping[str, Booleans], drawn: Mapping[str, Booleans]) -> dict[str, Floats]:
    """How many windows each stands for: 1 in a seizure, and 0 for background that is not drawn.

    The weights of the background add up to its count, in all and for each subject that has a draw.
    """
    background = {}
    for subject, is_seizure in seizure.items():
        kept = drawn[subject] & ~is_seizure
        background[subject] = kept * np.sum(~is_seizure) / max(kept.sum(), 1)
    total = sum(np.sum(~is_seizure) for is_seizure in seizure.values())
    scale = total / max(round(sum(weights.sum() for weights in background.values())), 1)
    return {subject: background[subject] * scale + seizure[subject] for subject in seizure}

"""Fits a detector to a table of features, and chooses its threshold on those rows alone."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ictalbench.arrays import Booleans, Floats, Integers
from ictalbench.chain.learning import Learner, fit_learner
from ictalbench.chain.preparation import prepared_rate
from ictalbench.chain.spec import Cell
from ictalbench.detection.detector import Chain, row_probabilities
from ictalbench.detection.scoring.curve import Curve, Part
from ictalbench.detection.scoring.szcore import rates
from ictalbench.detection.streaming.smoothing import EventRule, Track, smooth
from ictalbench.errors import UnsupportedError
from ictalbench.evaluation.splits import grouped_folds

THRESHOLD_FOLDS = 3
#: With fewer seizures than this, a fitted threshold would be mostly noise.
LEAST_SEIZURES = 10
#: From 0.5 to 0.99, evenly in log odds. None is lower: seizures are rarer in use than in training.
_LOG_ODDS = np.arange(0, 4.75, 0.25)
#: The F1 curve is blurred by a Gaussian this wide, in log odds, so that no lucky step wins.
_BLUR = 0.4
_LONGEST_STEP_SECONDS = 5.0
#: The threshold of a method that uses a background, which means the same in every recording. It
#: is fitted only on this much background; on less, one or two false alarms would decide it.
_RELATIVE_THRESHOLD, _LEAST_BACKGROUND_SECONDS = 0.6, 7200.0


@dataclass(frozen=True)
class TrainingRows:
    """One entry for each row of `features`. A segment has several where a cell cuts it further."""

    features: Floats
    classes: Integers
    groups: Integers
    #: The recording that a row was cut from, or -1, and the number of its window there.
    recordings: Integers
    positions: Integers
    #: How many windows a row stands for, where the recordings were sampled.
    weights: Floats | None = None

    def subset(self, rows: Booleans | Integers) -> "TrainingRows":
        return TrainingRows(*(own[rows] for own in vars(self).values() if own is not None))


def places(ids: Sequence[str], recordings: Sequence[str | None]) -> tuple[Integers, Integers]:
    """`TrainingRows.recordings` and `positions`, from the ids that the readers give windows."""
    numbers: dict[str, int] = {}
    found = np.full((len(ids), 2), -1)
    for row, (segment, recording) in enumerate(zip(ids, recordings, strict=True)):
        if recording and (window := re.fullmatch(r"(.*)#(\d+)", segment)):
            found[row] = numbers.setdefault(window[1], len(numbers)), int(window[2])
    return found[:, 0], found[:, 1]


def plan_chain(
    cell: Cell,
    sampling_rate: float,
    channels: Sequence[str],
    lengths: Sequence[int],
    columns: Sequence[str],
    classes: Sequence[str],
) -> Chain:
    """Windows as long as the training segments. They overlap only where those are long."""
    segment = int(np.sort(lengths)[len(lengths) // 2])
    window, preparation = segment, cell.extraction.preparation
    if preparation.crop:
        rate = prepared_rate(sampling_rate, preparation)
        window = min(segment, math.ceil(preparation.crop.length(rate) * sampling_rate / rate))
    step = max(min(window, round(_LONGEST_STEP_SECONDS * sampling_rate)), window // 4, 1)
    return Chain(
        sampling_rate=sampling_rate,
        channels=tuple(channels),
        segment=segment,
        window=window,
        step=step,
        cell=cell,
        columns=tuple(columns),
        classes=tuple(classes),
        rule=EventRule(threshold=_RELATIVE_THRESHOLD) if cell.selection.relative else EventRule(),
    )


def fit_rows(chain: Chain, rows: TrainingRows, seed: int) -> Learner:
    for number, name in enumerate(chain.classes):
        if number not in rows.classes:
            raise UnsupportedError(f"no training segment is of the class '{name}'")
    cell = chain.cell
    rate = prepared_rate(chain.sampling_rate, cell.extraction.preparation)
    return fit_learner(
        rows.features,
        rows.classes,
        rows.groups,
        cell.classifier,
        cell.selection,
        seed,
        rate if cell.extraction.feature_set.raw else None,
    )


def choose_threshold(chain: Chain, rows: TrainingRows, seed: int) -> float | None:
    """The threshold with the best event F1 on training groups that each fit has not seen.

    None where the rows are not windows of recordings, or hold too few seizures or groups.
    """
    background = (
        np.sum(rows.classes != len(chain.classes) - 1) * chain.segment / chain.sampling_rate
    )
    if chain.relative and background < _LEAST_BACKGROUND_SECONDS:
        return None
    thresholds = np.round(1 / (1 + np.exp(-_LOG_ODDS)), 3).tolist()
    curve = held_out_curve(chain, rows, seed, thresholds, LEAST_SEIZURES)
    if curve is None:
        return None
    f1 = np.array([rates(total)["f1"] for total in curve.counts])
    weights = np.exp(-0.5 * ((_LOG_ODDS[:, np.newaxis] - _LOG_ODDS) / _BLUR) ** 2)
    return float(thresholds[np.argmax((weights @ f1 / weights.sum(axis=1)).round(6))])


def held_out_curve(
    chain: Chain, rows: TrainingRows, seed: int, thresholds: Sequence[float], least: int = 1
) -> Curve | None:
    """From three folds of whole groups. None with no recordings, or fewer than `least` seizures."""
    if (rows.recordings < 0).any():
        return None
    positive = rows.classes == len(chain.classes) - 1
    seconds = chain.segment / chain.sampling_rate
    references = [_spans(mask > 0.5, seconds) for mask in _timelines(rows, positive * 1.0)]
    if sum(map(len, references)) < least:
        return None
    scores = np.empty(len(positive))
    try:
        for train, test in grouped_folds(rows.classes, rows.groups, THRESHOLD_FOLDS, seed):
            learner = fit_rows(chain, rows.subset(train), seed)
            scores[test] = row_probabilities(learner, rows.features[test])[:, -1]
    except UnsupportedError:
        return None
    curve = Curve(thresholds)
    weights = np.ones(len(scores)) if rows.weights is None else rows.weights
    weights = weights[np.unique(rows.recordings, return_index=True)[1]] / weights.min()
    for reference, own, weight in zip(references, _timelines(rows, scores), weights, strict=True):
        duration = len(own) * seconds
        track = Track(smooth(own, chain.rule, seconds), seconds, seconds, duration)
        curve.add([track], chain.rule, [Part(0.0, duration, reference)], round(weight))
    return curve


def _timelines(rows: TrainingRows, values: Floats) -> list[Floats]:
    """For each recording, the mean value of each window; those left out are interpolated."""
    order = np.argsort(rows.recordings, kind="stable")
    timelines = []
    for own in np.split(order, np.flatnonzero(np.diff(rows.recordings[order])) + 1):
        present, window_of = np.unique(rows.positions[own], return_inverse=True)
        means = np.bincount(window_of, values[own]) / np.bincount(window_of)
        timelines.append(np.interp(np.arange(present[-1] + 1), present, means))
    return timelines


def _spans(mask: Booleans, seconds: float) -> list[tuple[float, float]]:
    changes = np.flatnonzero(np.diff(mask, prepend=False, append=False)) * seconds
    return list(zip(changes[::2].tolist(), changes[1::2].tolist(), strict=True))

"""A trained chain: from windows of signal to the probability of each class."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pydantic import Field, model_validator

from ictalbench.arrays import Floats
from ictalbench.chain.extraction import Columns, cell_features
from ictalbench.chain.learning import Learner
from ictalbench.chain.loading import blamed_on
from ictalbench.chain.spec import Cell, Frozen
from ictalbench.detection.streaming.smoothing import EventRule
from ictalbench.recordings.limits import MAX_CHANNELS, MAX_SAMPLING_RATE, MAX_VALUES


class Chain(Frozen):
    """All of a detector but its fitted numbers. Lengths are in samples at `sampling_rate`."""

    sampling_rate: float = Field(gt=0, le=MAX_SAMPLING_RATE)
    channels: tuple[str, ...] = Field(min_length=1, max_length=MAX_CHANNELS)
    #: The usual length of a training segment; `window` is shorter where the cell crops it.
    segment: int = Field(gt=0)
    window: int = Field(gt=0)
    step: int = Field(gt=0)
    cell: Cell
    columns: tuple[str, ...] = Field(min_length=1)
    #: The last one is the seizure class.
    classes: tuple[str, ...] = Field(min_length=2)
    rule: EventRule
    #: The 5th and 95th percentile of the training segments' amplitude, in µV.
    amplitude: tuple[float, float] | None = None

    @model_validator(mode="after")
    def _has_sound_windows(self) -> "Chain":
        if self.step > self.window:
            raise ValueError("the step is longer than the window")
        if self.window * len(self.channels) > MAX_VALUES:
            raise ValueError(f"a window holds more than {MAX_VALUES:,} values")
        return self

    @property
    def pools_channels(self) -> bool:
        """Whether the features are blind to the order and count of channels."""
        extraction = self.cell.extraction
        return (
            extraction.preparation.channel is None
            and "each" not in extraction.feature_set.pool
            and all(f.builtin or not f.multichannel for f in extraction.feature_set.features)
        )

    def features(self, windows: Floats) -> Columns:
        return cell_features(list(windows), self.sampling_rate, self.cell)


@dataclass(frozen=True)
class Detector:
    """A trained model. `provenance` says what it was trained on, and with which versions."""

    chain: Chain = field(repr=False)
    learner: Learner = field(repr=False)
    provenance: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def sampling_rate(self) -> float:
        return self.chain.sampling_rate

    @property
    def channels(self) -> tuple[str, ...]:
        return self.chain.channels

    @property
    def classes(self) -> tuple[str, ...]:
        return self.chain.classes

    @property
    def threshold(self) -> float:
        return self.chain.rule.threshold


def window_probabilities(detector: Detector, windows: Floats) -> Floats:
    """(windows, classes) for signals of shape (windows, the model's channels, samples)."""
    chain = detector.chain
    columns = chain.features(windows)
    # A cell may cut a window further, and a column is absent if no window has its component.
    undefined = np.full(max(map(len, columns.values()), default=len(windows)), np.nan)
    rows = np.column_stack([columns.get(name, undefined) for name in chain.columns])
    with blamed_on(f"classifier '{chain.cell.classifier.name}'"):
        probabilities = row_probabilities(detector.learner, rows)
    return probabilities.reshape(len(windows), -1, len(chain.classes)).mean(axis=1)


def row_probabilities(learner: Learner, rows: Floats) -> Floats:
    """The classifier's own probabilities, else a softmax of its margins, else its votes."""
    if hasattr(learner.estimator, "predict_proba"):
        return learner.class_scores(rows)
    if not hasattr(learner.estimator, "decision_function"):
        return np.eye(learner.n_classes)[learner.predict(rows)]
    margins = learner.class_scores(rows)
    weights = np.exp(margins - margins.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)

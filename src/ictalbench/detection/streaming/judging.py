"""Gives each window of one recording its class probabilities."""

import math

import numpy as np

from ictalbench.arrays import Floats
from ictalbench.chain.background import PATIENCE_SECONDS, Background, ColumnLayout
from ictalbench.chain.loading import blamed_on
from ictalbench.detection.detector import Detector, row_probabilities
from ictalbench.errors import DataError, UnsupportedError

#: A window that scores above this looks like a seizure.
SUSPECT = 0.6
#: BLAS rounds differently for batches of different sizes, far below this digit.
_DECIMALS = 6


class Judge:
    """Takes windows in order of time, and keeps the background if the model uses one.

    With `separately`, each channel is scored as a recording of its own. A `wary` judge does not
    begin a background with windows that look like a seizure.
    """

    def __init__(self, detector: Detector, separately: bool, *, wary: bool = False) -> None:
        self._detector, self._separately, self._wary = detector, separately, wary
        self._step = detector.chain.step / detector.chain.sampling_rate
        self._layout: ColumnLayout | None = None
        self.backgrounds: list[Background] = []
        #: The windows that were scored while there was no background.
        self.unjudged = 0

    @property
    def has_background(self) -> bool:
        return any(background.known for background in self.backgrounds)

    def probabilities(self, windows: Floats) -> Floats:
        """(windows, classes) for (windows, channels, samples). NaN with no live channel."""
        by_lane = np.full((len(windows), self._lanes(windows), len(self._detector.classes)), np.nan)
        for lane, (scored, rows) in enumerate(self._rows(windows)):
            if self._layout is not None:
                rows = self._relative(rows, self._layout, lane)
            by_lane[scored, lane] = self._classify(rows)
        if by_lane.shape[1] == 1:
            return by_lane[:, 0].round(_DECIMALS)
        return np.array([_highest_quarter(lanes) for lanes in by_lane]).round(_DECIMALS)

    def learn(self, windows: Floats) -> None:
        """Take these windows for background, and do not score them."""
        for lane, (_, rows) in enumerate(self._rows(windows)):
            for own in rows:
                assert self._layout is not None
                self.backgrounds[lane].judge(self._layout.unpack(own))

    def _lanes(self, windows: Floats) -> int:
        return windows.shape[1] if self._separately else 1

    def _rows(self, windows: Floats) -> list[tuple[np.ndarray, Floats]]:
        """For each lane: which windows have a live channel, and their (windows, rows, ...)."""
        chain = self._detector.chain
        lanes = np.split(windows, self._lanes(windows), axis=1)
        found = []
        try:
            if chain.relative and self._layout is None:
                self._layout = chain.layout(lanes[0].shape[1])
                self.backgrounds = [Background(self._layout, self._step) for _ in lanes]
            for lane in lanes:
                live = np.flatnonzero(np.isfinite(lane[..., 0]).any(axis=1))
                rows: Floats = np.empty((0, 1, 0))
                if len(live):
                    rows = chain.rows(lane if len(live) == len(lane) else lane[live])
                    rows = rows.reshape(len(live), -1, *rows.shape[1:])
                found.append((live, rows))
        except UnsupportedError as error:
            raise DataError(f"the model cannot score it: {error}.") from error
        return found

    def _relative(self, rows: Floats, layout: ColumnLayout, lane: int) -> Floats:
        if not len(rows):
            return rows
        background = self.backgrounds[lane]
        cube = layout.unpack(rows.reshape(-1, rows.shape[2]))
        changes = np.zeros_like(cube)
        for own in np.split(np.arange(len(cube)), len(rows)):
            usable = True
            self.unjudged += not background.known
            if self._wary and not background.known:
                fallback = self._classify(layout.pack(changes[own], cube[own])[np.newaxis])
                waited = self.unjudged / len(self.backgrounds) * self._step
                usable = fallback[0, -1].round(_DECIMALS) <= SUSPECT or waited > PATIENCE_SECONDS
            changes[own] = background.judge(cube[own], usable)
        return layout.pack(changes, cube).reshape(*rows.shape[:2], -1)

    def _classify(self, rows: Floats) -> Floats:
        """The mean over the rows of each window."""
        detector = self._detector
        if not len(rows):
            return np.empty((0, len(detector.classes)))
        with blamed_on(f"classifier '{detector.chain.cell.classifier.name}'"):
            found = row_probabilities(detector.learner, rows.reshape(-1, *rows.shape[2:]))
        return found.reshape(*rows.shape[:2], -1).mean(axis=1)


def _highest_quarter(channels: Floats) -> Floats:
    """The mean over the channels with the highest scores, as a focal seizure shows in few."""
    scored = channels[~np.isnan(channels[:, -1])]
    if len(scored) < 2:
        return scored[0] if len(scored) else channels[0]
    highest = np.argsort(-scored[:, -1].round(_DECIMALS), kind="stable")
    return scored[highest[: math.ceil(len(scored) / 4)]].mean(axis=0)

"""Decides whether first seconds that look like a seizure are one, or the person's background."""

import copy

import numpy as np

from ictalbench.arrays import Floats
from ictalbench.detection.detector import Detector
from ictalbench.detection.streaming.judging import SUSPECT, Judge

#: Most seizures are over by then, so what follows shows whether the start was unusual.
HOLD_SECONDS = 180.0
_RISE_SECONDS = 15.0


class FirstSeconds:
    """Passes windows to a `Judge`, and holds the scores of a suspect start until it is settled.

    With no background, a rhythm that someone always has looks like a seizure. So two judges run:
    one takes the start for background, and a wary one waits for calmer signal. Each uses earlier
    signal alone. The first is kept if a seizure rises above the start, or if the start is no
    different from what follows. The wary one is kept otherwise, and for a clip.
    """

    def __init__(self, detector: Detector, separately: bool) -> None:
        self._step = detector.chain.step / detector.chain.sampling_rate
        self._nothing = np.empty((0, len(detector.classes)))
        self.judge = Judge(detector, separately)
        self._wary = Judge(detector, separately, wary=True) if detector.chain.relative else None
        #: The windows that had no background, and each judge's scores of all that are held.
        self._start: list[Floats] = []
        self._trusting_scores: list[Floats] = []
        self._wary_scores: list[Floats] = []
        #: How many windows of a suspect start were taken for background, and have no score.
        self.overruled = 0

    def probabilities(self, windows: Floats) -> Floats:
        """Of these windows and any held ones, as far as they are settled."""
        settled = [self._nothing]
        while self._wary and len(windows):
            settled.append(self._hold(windows[:1], self._wary))
            windows = windows[1:]
        if len(windows):
            settled.append(self.judge.probabilities(windows))
        return np.concatenate(settled)

    def release(self) -> Floats:
        """What is held, where the signal ends or has a gap."""
        return self._keep(self._wary) if self._wary and self._start else self._nothing

    def _hold(self, window: Floats, wary: Judge) -> Floats:
        if not self.judge.has_background:
            if not self._start and np.isnan(window).all():
                return self.judge.probabilities(window)
            self._start.append(window)
        self._trusting_scores.append(self.judge.probabilities(window)[0])
        if not self._start:  # a baseline was given
            return self._keep(self.judge)
        self._wary_scores.append(wary.probabilities(window)[0])

        scores, count = np.array(self._trusting_scores), len(self._start)
        if self.judge.has_background and not _suspect(scores[:count]):
            return self._keep(self.judge)
        rise = max(1, round(_RISE_SECONDS / self._step))
        if len(scores) >= count + rise and _suspect(scores[-rise:]):
            return self._overrule()
        if len(scores) * self._step < HOLD_SECONDS:
            return self._nothing
        stands_out = _suspect(_copied(wary).probabilities(np.concatenate(self._start)))
        return self._keep(wary) if stands_out or len(scores) == count else self._overrule()

    def _overrule(self) -> Floats:
        count, scores = len(self._start), self._keep(self.judge)
        self.overruled = int(np.isfinite(scores[:count, -1]).sum())
        scores[:count] = np.nan
        return scores

    def _keep(self, judge: Judge) -> Floats:
        scores = self._wary_scores if judge is self._wary else self._trusting_scores
        self.judge, self._wary = judge, None
        self._start, self._trusting_scores, self._wary_scores = [], [], []
        return np.array(scores)


def _suspect(probabilities: Floats) -> bool:
    return bool(np.nan_to_num(probabilities[:, -1]).mean() > SUSPECT)


def _copied(judge: Judge) -> Judge:
    """One that can score windows without changing the original's background."""
    other = copy.copy(judge)
    other.backgrounds = copy.deepcopy(judge.backgrounds)
    return other

"""Cuts samples that arrive in blocks into windows at a model's rate."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictalbench.arrays import Floats
from ictalbench.detection.detector import Chain
from ictalbench.recordings.resample import HALF_WIDTH, rate_ratio, read_resampled

#: Channels times samples in one batch of windows: enough for all that one chunk of a file ends.
BATCH_VALUES = 1_200_000


class Windower:
    """Holds only the samples that a later window still needs."""

    def __init__(self, chain: Chain, sampling_rate: float, channels: int) -> None:
        self.received = 0
        self.cut = 0
        self._window, self._step = chain.window, chain.step
        self._ratio = rate_ratio(chain.sampling_rate, sampling_rate)
        self._batch = max(1, BATCH_VALUES // (chain.window * channels))
        up, down = self._ratio.numerator, self._ratio.denominator
        #: How far the resampling filter reaches on either side, in incoming samples.
        self._reach = 0 if self._ratio == 1 else HALF_WIDTH * max(up, down) // up + 3
        self._blocks: list[Floats] = []
        self._dropped = 0

    @property
    def is_short(self) -> bool:
        """Whether all that was received is less than a window."""
        return int(self.received * self._ratio) < self._window

    def push(self, block: Floats) -> Iterator[Floats]:
        """Batches (windows, channels, samples) of the windows that this block completes."""
        self._blocks.append(block)
        self.received += block.shape[1]
        return self._batches(int((self.received - self._reach) * self._ratio))

    def finish(self) -> Iterator[Floats]:
        """The last windows; for a recording shorter than one, the whole of it."""
        length = int(self.received * self._ratio)
        if 0 < length < self._window:
            return iter([self._read(0, length)[np.newaxis]])
        return self._batches(length)

    def _batches(self, length: int) -> Iterator[Floats]:
        complete = (length - self._window) // self._step + 1
        if complete <= self.cut:
            return
        while self.cut < complete:
            last = min(self.cut + self._batch, complete) - 1
            stretch = self._read(self.cut * self._step, last * self._step + self._window)
            self.cut = last + 1
            windows = sliding_window_view(stretch, self._window, axis=1)[:, :: self._step]
            yield np.ascontiguousarray(windows.swapaxes(0, 1))
        needed = int(self.cut * self._step / self._ratio) - self._reach - self._ratio.denominator
        spent = max(0, needed - self._dropped)
        self._blocks = [self._blocks[0][:, spent:].copy()]
        self._dropped += spent

    def _read(self, start: int, stop: int) -> Floats:
        if len(self._blocks) > 1:
            self._blocks = [np.concatenate(self._blocks, axis=1)]

        def held(first: int, last: int) -> Floats:
            return self._blocks[0][:, first - self._dropped : last - self._dropped]

        if self._ratio == 1:
            return held(start, stop)
        return read_resampled(held, self.received, self._ratio, start, stop)

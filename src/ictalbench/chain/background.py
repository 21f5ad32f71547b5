"""Takes features relative to the earlier signal of their own recording. It never sees a label."""

import math
import re
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ictalbench.arrays import Booleans, Floats, Integers
from ictalbench.chain.extraction import cell_features
from ictalbench.chain.spec import Cell

#: The background is the median of this much ordinary signal, and needs at least this much.
MEMORY_SECONDS, LEAST_SECONDS = 300.0, 10.0
#: A window is not ordinary where an amplitude is this many times that of the background.
RAISED = 2.0
#: What stays raised for this long is taken for the new background.
PATIENCE_SECONDS = 900.0

#: A change of gain is at least this factor, and is judged on at most this much signal.
_LEAST_GAIN, _GAIN_SECONDS = 1.5, 60.0
#: How far the log amplitudes may differ from a common change, on average: a part of that change,
#: but no more than single windows do by chance. A whole minute may also differ by the third.
_UNEVEN_PART, _UNEVEN_WINDOW, _UNEVEN_MINUTE = 0.1, 0.22, 0.16
#: Fewer amplitudes than this, over features and channels, can agree by chance.
_LEAST_AMPLITUDES = 18
_POOLS = ("low", "median", "high")
_OF_CHANNEL = re.compile(r"(.*)@(\d+)")
_PROBE_GAIN = 16.0


@dataclass(frozen=True)
class ColumnLayout:
    """What the columns of a feature table are: which channel's, and how they follow the gain."""

    #: The features, the table's column for each of their channels (or -1), and which have several.
    features: tuple[str, ...]
    columns: Integers
    by_channel: Booleans
    #: For each feature: whether it ignores gain, and whether it is a power of it, as a variance is.
    gain_free: Booleans
    logged: Booleans
    #: For an amplitude, by how much it (or its logarithm) grows with that of the gain; else 0.
    slopes: Floats
    window_seconds: float

    @property
    def names(self) -> list[str]:
        """Two halves: each feature less its background, then as it is, if it ignores gain."""
        pooled = [
            f"{feature}@{pool}" if several else feature
            for feature, several in zip(self.features, self.by_channel, strict=True)
            for pool in (_POOLS if several else ("",))
        ]
        return [f"{half}:{name}" for half in ("change", "gain_free") for name in pooled]

    def unpack(self, values: Floats) -> Floats:
        """(rows, features, channels), with amplitudes as the logarithm of a gain."""
        padded = np.column_stack([values, np.full(len(values), np.nan)])
        cube = padded[:, self.columns]
        with np.errstate(divide="ignore", invalid="ignore"):
            cube[:, self.logged] = np.log(np.abs(cube[:, self.logged]))
        cube /= np.where(self.slopes != 0, self.slopes, 1.0)[:, np.newaxis]
        return np.where(np.isfinite(cube), cube, np.nan)

    def pack(self, changes: Floats, cube: Floats) -> Floats:
        """The columns of `names`. With no background, every change is zero."""
        halves = changes, np.where(self.gain_free[:, np.newaxis], cube, 0.0)
        kept = self.by_channel[:, np.newaxis] | (np.array(_POOLS) == "median")
        return np.hstack([_pooled(half)[:, kept] for half in halves])


def column_layout(
    cell: Cell, columns: Sequence[str], sampling_rate: float, shape: tuple[int, int]
) -> ColumnLayout:
    """Find out what `columns` are, from the features of a fixed signal at three gains.

    `shape` is the (channels, samples) of a segment. Columns `x@1`, `x@2`... are one feature.
    """
    places: dict[str, dict[int, int]] = {}
    for at, column in enumerate(columns):
        feature, channel = _split(column)
        places.setdefault(feature, {})[channel] = at
    width = max(1, *(max(own) for own in places.values()))
    table = np.full((len(places), width), -1)
    for row, own in zip(table, places.values(), strict=True):
        row[[max(channel - 1, 0) for channel in own]] = list(own.values())

    probe = _probe(shape, sampling_rate)
    found = cell_features([probe * _PROBE_GAIN**power for power in (-1, 0, 1)], sampling_rate, cell)
    responses = {_split(name)[0]: values.reshape(3, -1)[:, 0] for name, values in found.items()}
    unknown = np.full(3, np.nan)
    response = np.array([responses.get(feature, unknown) for feature in places]).T
    with np.errstate(divide="ignore", invalid="ignore"):
        gain_free = np.isclose(response, response[1], rtol=1e-3, atol=1e-9).all(axis=0)
        # A logarithm can grow like a power by chance, but no power grows like a logarithm.
        logged = ~gain_free & ~_grows_evenly(response) & _grows_evenly(np.log(np.abs(response)))
        response = np.where(logged, np.log(np.abs(response)), response)
        is_amplitude = ~gain_free & _grows_evenly(response)
        slopes = np.where(is_amplitude, (response[2] - response[1]) / math.log(_PROBE_GAIN), 0.0)
    by_channel = np.array([0 not in own for own in places.values()])
    seconds = shape[1] / sampling_rate
    return ColumnLayout(
        tuple(places), table, by_channel, gain_free, logged, slopes.round(3), seconds
    )


class Background:
    """The background of one recording, in constant memory: the median of its ordinary windows."""

    def __init__(self, layout: ColumnLayout, step_seconds: float) -> None:
        def windows(seconds: float) -> int:
            return max(1, round(seconds / step_seconds))

        self._amplitudes = layout.slopes != 0
        self._least, self._patience = windows(LEAST_SECONDS), windows(PATIENCE_SECONDS)
        self._gain_windows = windows(_GAIN_SECONDS)
        self._ordinary: deque[Floats] = deque(maxlen=windows(MEMORY_SECONDS))
        self._recent: deque[Floats] = deque(maxlen=windows(MEMORY_SECONDS))
        self._median: Floats | None = None
        self._gain = np.zeros((len(self._amplitudes), 1))
        self._raised = self._unused = self._same_gain = 0
        #: How often the gain changed, and how often a lasting rise became the background.
        self.gain_changes = self.restarts = 0

    @property
    def known(self) -> bool:
        return self._median is not None

    def judge(self, rows: Floats, usable: bool = True) -> Floats:
        """How the (rows, features, channels) of the next window differ from the background.

        Only then does the window, if it is `usable` and ordinary, become part of it.
        """
        window = (rows[0] if len(rows) == 1 else _median(rows)) - self._gain
        usable = usable and not np.isnan(window).all()
        if usable:
            self._recent.append(window)
            self._same_gain += 1
            self._follow_gain()
        changes = np.zeros_like(rows)
        if self._median is not None:
            changes = rows - self._gain - self._median
        if usable:
            self._learn(self._recent[-1])
        return changes

    def _follow_gain(self) -> None:
        """A seizure changes some bands and channels more than others; a gain changes all alike."""
        if self._median is None:
            return
        usual = self._median[self._amplitudes]
        latest = self._recent[-1][self._amplitudes] - usual
        latest = latest[~np.isnan(latest)]
        if len(latest) < _LEAST_AMPLITUDES or abs(latest.mean()) < math.log(_LEAST_GAIN):
            self._same_gain = 0
            return
        count = min(self._same_gain, self._gain_windows)
        lately = _median(np.array([self._recent[-1 - back] for back in range(count)]))
        changes = lately[self._amplitudes] - usual
        shift = np.nanmean(changes)
        allowed = min(_UNEVEN_PART * abs(shift), _UNEVEN_WINDOW)
        if count == self._gain_windows:
            allowed = max(allowed, _UNEVEN_MINUTE)
        if np.nanmean(np.abs(changes - shift)) <= allowed:
            step = shift * self._amplitudes[:, np.newaxis]
            self._gain = self._gain + step
            self._recent[-1] = self._recent[-1] - step
            self._same_gain = 0
            self.gain_changes += 1

    def _learn(self, window: Floats) -> None:
        if self._median is not None and self._is_raised(window - self._median):
            self._raised += 1
            if self._raised < self._patience:
                return
            self._ordinary.extend(self._recent)
            self._unused += len(self._recent)
            self.restarts += 1
        else:
            self._ordinary.append(window)
            self._unused += 1
        self._raised = 0
        # A tenth of new windows cannot move a median far, and this one is the main cost.
        if len(self._ordinary) >= self._least and 10 * self._unused >= len(self._ordinary):
            self._median, self._unused = _median(np.array(self._ordinary)), 0

    def _is_raised(self, changes: Floats) -> bool:
        """Whether an amplitude is raised in more channels than may be bad ones."""
        own = changes[self._amplitudes]
        raised = (own > math.log(RAISED)).sum(axis=1)
        return bool(raised.any() and (raised > _suspect((~np.isnan(own)).sum(axis=1))).any())


def relative_to_background(
    values: Floats, streams: Integers, starts: Floats, usable: Booleans, layout: ColumnLayout
) -> Floats:
    """The columns `layout.names` for a table's rows, which may come in any order.

    A row is judged against the `usable` rows of its stream that start earlier. Stream -1 is none.
    Where windows were sampled, the background reaches further back.
    """
    result = np.empty((len(values), len(layout.names)))
    order = np.lexsort((starts, streams))
    for rows in np.split(order, np.flatnonzero(np.diff(streams[order])) + 1):
        cube = layout.unpack(values[rows])
        changes = np.zeros_like(cube)
        if len(rows) and streams[rows[0]] >= 0:
            background = Background(layout, layout.window_seconds)
            for own in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(starts[rows])) + 1):
                changes[own] = background.judge(cube[own], bool(usable[rows[own]].all()))
        result[rows] = layout.pack(changes, cube)
    return result


def for_channels(columns: Sequence[str], count: int) -> list[str]:
    """These columns as a recording of `count` channels has them."""
    widened: list[str] = []
    for feature, several in {name: channel > 0 for name, channel in map(_split, columns)}.items():
        widened += [f"{feature}@{at + 1}" for at in range(count)] if several else [feature]
    return widened


def _split(column: str) -> tuple[str, int]:
    """The feature, and its channel from 1, or 0 if it has none."""
    found = _OF_CHANNEL.fullmatch(column)
    return (found[1], int(found[2])) if found else (column, 0)


def _probe(shape: tuple[int, int], sampling_rate: float) -> Floats:
    noise = np.random.RandomState(0).standard_normal(shape)
    seconds = np.arange(shape[1]) / sampling_rate
    hertz = 3 + np.arange(shape[0])[:, np.newaxis] % 7 * 1.3
    return 20 * np.sin(2 * np.pi * hertz * seconds) + 10 * noise + noise.cumsum(axis=1)


def _grows_evenly(response: Floats) -> Booleans:
    first, second = np.diff(response, axis=0)
    return np.isclose(first, second, rtol=1e-2, atol=0) & np.isfinite(first)


def _median(windows: Floats) -> Floats:
    """Along the first axis, without the NaNs; many times quicker than NumPy's."""
    ordered = np.sort(windows, axis=0)
    count = (~np.isnan(ordered)).sum(axis=0, keepdims=True)
    middle = np.concatenate([(count - 1) // 2, count // 2])
    return np.take_along_axis(ordered, middle, axis=0).mean(axis=0)


def _suspect(channels: Integers) -> Integers:
    """How many of the outermost channels are passed over, as they may be bad electrodes."""
    return np.clip((channels - 1) // 4, 0, 2)


def _pooled(values: Floats) -> Floats:
    """Low, median and high along the last axis."""
    ordered = np.sort(values, axis=-1)
    last = (~np.isnan(ordered)).sum(axis=-1, keepdims=True) - 1
    skipped = _suspect(last + 1)
    ranks = np.concatenate([skipped, last // 2, (last + 1) // 2, last - skipped], axis=-1)
    low, below, above, high = np.moveaxis(np.take_along_axis(ordered, ranks, axis=-1), -1, 0)
    return np.stack([low, (below + above) / 2, high], axis=-1)

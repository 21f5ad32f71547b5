"""Telling a column of times or row numbers from a channel, and reading the rate from it."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ictalbench.arrays import Floats
from ictalbench.errors import DataError
from ictalbench.recordings.channels import looks_like_eeg
from ictalbench.recordings.formats.dialect import is_clock
from ictalbench.recordings.tables import column_key, split_line

_TIME_NAME = re.compile(
    r"(?:elapsed)?(?:t|time|times|timestamps?|zeit|temps|tiempo|tempo)(?:in)?"
    r"(?:s|secs?|seconds|ms|msec|milliseconds)?|s|secs?|seconds|ms|msec|milliseconds"
)
_INDEX_NAME = re.compile(r"(?:sample|row)?(?:index|idx|number|no|nr)|unnamed\d*")
_SECONDS_IN = {
    re.compile(r"ns|nanoseconds?"): 1e-9,
    re.compile(r"[uµμ]s(?:ec)?|microseconds?"): 1e-6,
    re.compile(r"ms(?:ec)?|milliseconds?"): 1e-3,
    re.compile(r"mins?|minutes?"): 60.0,
    re.compile(r"h|hrs?|hours?"): 3600.0,
    re.compile(r"days?"): 86400.0,
}
#: These name a counter in some files and the signal in others, so the values decide.
_DOUBTFUL_NAMES = ("", "sample", "samples", "row", "n", "i", "id", "x")
#: A column without a name must rise over this many rows to be taken for time.
MIN_ROWS = 5
#: Any other column that is no electrode must follow a straight line over this many.
MIN_ROWS_ELSEWHERE = 32
#: With no unit, a step below this is in seconds. A longer one may be in samples or milliseconds.
LONGEST_STEP_SECONDS = 0.1
#: The steps in a second of a clock that counts from 1970.
_EPOCH_UNITS = (1, 1e3, 1e6, 1e9)
LONGEST_BURST_SECONDS = 1.5
_TIME_OF_DAY = re.compile(r"(\d\d?):(\d\d):(\d\d)")
#: A given rate this close to the time column's is the same rate, stated more exactly.
RATE_TOLERANCE = 1e-3


def is_time_column(name: str | None, values: Floats, first: bool) -> bool:
    """Whether the column counts time or rows. Its name says so, or its values do."""
    key = column_key(name or "")
    if _TIME_NAME.fullmatch(key) or _INDEX_NAME.fullmatch(key):
        return True
    if len(values) < MIN_ROWS or not values[-1] > values[0]:
        return False
    steps = np.diff(values)
    if _epoch_unit(values) and (steps >= 0).mean() > 0.8:
        return True
    if not (steps >= 0).all():
        return False
    if first and key in _DOUBTFUL_NAMES:
        return bool((steps > 0).mean() > 0.1)
    if first and np.allclose(steps, steps[0], rtol=0.05, atol=0):
        return True
    if len(values) < MIN_ROWS_ELSEWHERE or looks_like_eeg(name or ""):
        return False
    line = np.linspace(values[0], values[-1], len(values))
    return bool(np.abs(values - line).max() < 0.05 * (values[-1] - values[0]))


def rate_of(
    path: Path,
    name: str,
    times: Floats,
    lines: Sequence[int],
    given: float | None,
    stated: float | None,
    has_counter: bool,
) -> float | None:
    """The rate that the column shows, if its unit is clear. A gap in it is refused.

    `given` is the option's rate, and `stated` that of the title.
    """
    if len(times) < 2:
        return None
    steps = np.diff(times)
    rising = steps[steps > 0]
    span = times[-1] - times[0]
    # Rounded times rise unevenly: by 1 and 2 ms at 800 Hz, or by 0 and 10 ms.
    usual = max(span / len(steps), rising.min()) if rising.size else 0
    uneven = ~((steps >= 0) & (steps < 1.75 * usual))
    if (steps == 0).mean() < 0.02:
        uneven |= steps == 0
    second = _epoch_unit(times)
    # A computer stamps packets as they arrive, in bursts, so its clock shows only a long gap.
    in_bursts = second is not None and (has_counter or uneven.mean() > 0.02)
    if second and in_bursts:
        uneven = ~(np.abs(steps) < LONGEST_BURST_SECONDS * second)
    if uneven.any():
        row = int(uneven.argmax())
        before, after = _alike(times[row], times[row + 1])
        jump = f", a jump of {steps[row] / second:.3g} s" if second else ""
        raise DataError(
            f"{path}, line {lines[row + 1]}: the time or index goes from {before} to {after}{jump}"
            ", so samples are missing, repeated or out of order. Split the file there or, if they "
            "are regular all the same, remove that column."
        )
    if second and (in_bursts or (second > 1 and (stated or given))):
        return stated or given or (round(len(steps) / span * second) if span > 0 else None)
    words = set(re.findall(r"[a-zµμ]+", name.lower()))
    seconds = [own for unit, own in _SECONDS_IN.items() if any(map(unit.fullmatch, words))]
    if seconds := seconds or ([1 / second] if second and second > 1 else []):
        rate = len(steps) / span / seconds[0]
    elif span / len(steps) < LONGEST_STEP_SECONDS:
        rate = len(steps) / span
    else:
        return None
    rounding = np.abs(times - np.linspace(times[0], times[-1], len(times))).max()
    tolerance = 2 * rounding / span + 1e-9
    if given is not None and abs(given / rate - 1) <= max(tolerance, RATE_TOLERANCE):
        return given
    simplest = (round(float(rate), digits) for digits in range(10))
    return next((r for r in simplest if abs(r / rate - 1) <= tolerance), float(rate))


def clock_warnings(lines: Sequence[str], rows: Sequence[int], delimiter: str) -> list[str]:
    """Whether a column of times of day jumps. It is often too coarse to show a short gap."""
    if not any(map(is_clock, split_line(lines[rows[0] - 1], delimiter))):
        return []
    clocks = [(row, match) for row in rows if (match := _TIME_OF_DAY.search(lines[row - 1]))]
    seconds = [3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3]) for _, clock in clocks]
    steps = np.diff(seconds) % (12 * 3600)
    for at in np.flatnonzero((steps > 2) & (steps < 12 * 3600 - 2))[:1]:
        (_, before), (row, after) = clocks[at : at + 2]
        return [f"The clock jumps from {before[0]} to {after[0]} in line {row}: samples are lost."]
    return []


def _epoch_unit(times: Floats) -> float | None:
    """How much is a second, if these are dates in the decades around ours."""
    return next((unit for unit in _EPOCH_UNITS if 0.6e9 < times[-1] / unit < 4e9), None)


def _alike(*times: float) -> list[str]:
    """With as many decimals as the most exact of them needs."""
    texts = [np.format_float_positional(time, precision=9, trim="-") for time in times]
    decimals = max(len(text.partition(".")[2]) for text in texts)
    return [f"{time:.{decimals}f}" for time in times]

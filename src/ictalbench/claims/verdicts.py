"""The three rules by which a published number counts as reproduced. They have no settings."""

import math

REPRODUCED = "reproduced"
MEASURED_LOWER = "measured lower"
MEASURED_HIGHER = "measured higher"
NOT_COMPARABLE = "not comparable"
NOT_RUN = "not run"

#: One percentage point, added to each end of a score's interval.
SCORE_MARGIN = 0.01
SHARE_OF_MEAN = 0.1
SHARE_OF_SD = 0.25
#: Keeps a number that lies exactly on a limit from falling outside by rounding.
_SLACK = 1 + 1e-9


def judge_score(published: float, low: float, high: float) -> str:
    """Reproduced if it lies in the measured interval, widened by one point. All are fractions."""
    if math.isnan(low) or math.isnan(high):
        return NOT_COMPARABLE
    if published - high > SCORE_MARGIN * _SLACK:
        return MEASURED_LOWER
    return MEASURED_HIGHER if low - published > SCORE_MARGIN * _SLACK else REPRODUCED


def judge_mean(published: float, measured: float, published_sd: float | None = None) -> str:
    """Reproduced if it is within 10% of the measured mean, or a quarter of the published SD."""
    if not math.isfinite(measured):
        return NOT_COMPARABLE
    tolerance = max(SHARE_OF_MEAN * abs(measured), SHARE_OF_SD * (published_sd or 0))
    if abs(published - measured) <= tolerance * _SLACK:
        return REPRODUCED
    return MEASURED_LOWER if measured < published else MEASURED_HIGHER


def judge_p_value(published_below: bool, measured: float, threshold: float) -> str:
    """Reproduced if both are on one side of the paper's threshold, which itself counts as above.

    The published side is given, and not its value, since papers often print only a bound.
    """
    if math.isnan(measured):
        return NOT_COMPARABLE
    if (measured < threshold) == published_below:
        return REPRODUCED
    return MEASURED_HIGHER if published_below else MEASURED_LOWER

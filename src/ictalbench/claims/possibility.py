"""Whether a printed score is a whole count out of the test set that its paper states."""

import math
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class CountedScore:
    #: In percent, with the digits that the paper prints.
    printed: str
    #: How many cases it is a share of, in one repeat.
    tested: int
    #: None where the paper says that it repeated the test, but not how often.
    repeats: int | None = 1


def check_possible(score: CountedScore) -> tuple[bool | None, str]:
    """True, False, or None if that hangs on an unknown count of repeats; and what to say of it."""
    if _is_a_count(score.printed, score.tested * (score.repeats or 1)):
        return True, ""
    cases = f"{score.tested:,} test cases"
    if score.repeats and score.repeats > 1:
        return False, f"No mean of {score.repeats} repeats on {cases} gives {score.printed}%."
    fact = f"No count out of {cases} gives {score.printed}%"
    if score.repeats:
        return False, f"{fact}."
    return None, f"{fact}; it can be a mean over repeats, whose count the paper does not give."


def _is_a_count(printed: str, total: int) -> bool:
    """The paper may have rounded its last digit or cut it off."""
    percent, step = Fraction(printed), Fraction(1, 10 ** len(printed.partition(".")[2]))
    least_count = math.ceil((percent - step / 2) * total / 100)
    return Fraction(100 * least_count, total) < percent + step

"""What a claim's verdicts under all readings add up to."""

from collections.abc import Mapping, Sequence

from ictalbench.claims.verdicts import INCONCLUSIVE, MATCHES, MISSES
from ictalbench.config.jobs import ReadingInfo

HOLDS = "holds"
DEPENDS = "depends on the reading"
DOES_NOT_HOLD = "does not hold"
UNTESTABLE = "cannot be tested"
STANDINGS = (HOLDS, DEPENDS, DOES_NOT_HOLD, UNTESTABLE)

RECOVERED = "recovered"
_NO_CONFIRMATION = (
    "A match under recovered readings alone shows what the authors computed, and is no "
    "independent confirmation."
)


def standing(
    readings: Sequence[ReadingInfo], verdicts: Mapping[str, str], *, partly_guessed: bool = False
) -> tuple[str, str]:
    """The standing, and what to know beside it. `verdicts` are by the name of the reading."""
    matched = [reading for reading in readings if verdicts[reading.name] in MATCHES]
    missed = [reading for reading in readings if verdicts[reading.name] in MISSES]
    undecided = [reading for reading in readings if verdicts[reading.name] == INCONCLUSIVE]
    if matched:
        found, notes = HOLDS, [_if_not_all(matched, readings)]
        if missed or undecided:
            found, notes = DEPENDS, [f"Matched under {_names(matched)}."]
        if all(reading.basis == RECOVERED for reading in matched):
            notes.append(_NO_CONFIRMATION)
        return found, " ".join(notes).strip()
    if not (missed or undecided):
        return UNTESTABLE, ""
    # In each of these cases, the miss may be ours.
    if undecided:
        under = f" under {_names(undecided)}" if len(readings) > 1 else ""
        return UNTESTABLE, f"Our number is too uncertain{under} to confirm it or rule it out."
    if len({verdicts[reading.name] for reading in missed}) > 1:
        return UNTESTABLE, "No reading matches, but ours fall on both sides of it."
    if partly_guessed:
        return UNTESTABLE, "No reading matches, but we lack part of what it rests on."
    if len(missed) == 1 < len(readings):
        return UNTESTABLE, f"Missed under {_names(missed)}, but no other reading tests it."
    return DOES_NOT_HOLD, _if_not_all(missed, readings)


def _if_not_all(tested: Sequence[ReadingInfo], readings: Sequence[ReadingInfo]) -> str:
    if len(readings) == 1:
        return "Only one reading was tried."
    return f"Tested only under {_names(tested)}." if len(tested) < len(readings) else ""


def _names(readings: Sequence[ReadingInfo]) -> str:
    return ", ".join(reading.name for reading in readings)

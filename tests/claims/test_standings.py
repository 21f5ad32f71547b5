import pytest

from ictalbench.claims.standings import standing
from ictalbench.config.jobs import ReadingInfo

SAME, LOWER, HIGHER = "reproduced", "measured lower", "measured higher"
READINGS = [
    ReadingInfo(name=name, basis=basis, evidence="")
    for name, basis in [("a", "stated"), ("b", "stated"), ("c", "recovered")]
]


@pytest.mark.parametrize(
    ("verdicts", "expected", "note"),
    [
        ([SAME, "exceeded", SAME], "holds", ""),
        ([SAME, "not run", SAME], "holds", "Tested only under a, c."),
        ([LOWER, SAME, LOWER], "depends on the reading", "Matched under b."),
        ([SAME, "inconclusive", SAME], "depends on the reading", "Matched under a, c."),
        ([LOWER, LOWER, SAME], "depends on the reading", "no independent confirmation"),
        ([LOWER, LOWER, LOWER], "does not hold", ""),
        ([LOWER, "inconclusive", LOWER], "cannot be tested", "too uncertain under b"),
        ([LOWER, HIGHER, LOWER], "cannot be tested", "both sides"),
        ([LOWER, "not run", "not comparable"], "cannot be tested", "no other reading"),
        (["not comparable"] * 3, "cannot be tested", ""),
    ],
)
def test_a_standing_sums_up_the_verdicts(verdicts, expected, note):
    found, why = standing(READINGS, dict(zip("abc", verdicts, strict=True)))
    assert found == expected
    assert note in why if note else not why


def test_a_miss_that_rests_on_our_guess_is_not_held_against_the_paper():
    for verdict, expected in [(LOWER, "cannot be tested"), (SAME, "holds")]:
        assert standing(READINGS, dict.fromkeys("abc", verdict), partly_guessed=True)[0] == expected


def test_a_study_with_one_reading_says_so():
    assert standing(READINGS[:1], {"a": LOWER}) == ("does not hold", "Only one reading was tried.")

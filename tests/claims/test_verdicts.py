from math import inf, nan

import pytest

from ictalbench.claims.verdicts import judge_mean, judge_p_value, judge_score

SAME, LOWER, HIGHER = "reproduced", "measured lower", "measured higher"


@pytest.mark.parametrize(
    ("published", "verdict"),
    [(0.9, SAME), (0.94, SAME), (0.9401, LOWER), (0.82, SAME), (0.8199, HIGHER)],
)
def test_a_score_may_lie_one_point_outside_the_interval(published, verdict):
    assert judge_score(published, 0.83, 0.93) == verdict


@pytest.mark.parametrize(
    ("published", "measured", "sd", "verdict"),
    [
        (110, 100, None, SAME),
        (110.1, 100, None, LOWER),
        (90, 100, None, SAME),
        (100, 90.5, None, LOWER),  # the tenth is of our mean, not the paper's
        (89.9, 100, 4, HIGHER),
        (125, 100, 100, SAME),
        (125.1, 100, 100, LOWER),
        (-1.1, -1, None, SAME),
        (-1.2, -1, None, HIGHER),
        (0.002, -0.01, 0.153, SAME),
    ],
)
def test_a_mean_may_be_off_by_a_tenth_or_a_quarter_of_the_sd(published, measured, sd, verdict):
    assert judge_mean(published, measured, sd) == verdict


@pytest.mark.parametrize(
    ("below", "measured", "verdict"),
    [(True, 0.009, SAME), (True, 0.01, HIGHER), (False, 0.01, SAME), (False, 0.0, LOWER)],
)
def test_a_p_value_must_be_on_the_same_side(below, measured, verdict):
    assert judge_p_value(below, measured, 0.01) == verdict


def test_an_undefined_measure_is_never_reproduced():
    found = {judge_score(1, nan, nan), judge_mean(1, nan), judge_mean(1, inf)}
    assert found | {judge_p_value(False, nan, 0.01)} == {"not comparable"}

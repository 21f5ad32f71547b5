from math import inf, nan

import numpy as np
import pytest

from ictalbench.claims.possibility import CountedScore, check_possible
from ictalbench.claims.verdicts import judge_mean, judge_p_value, judge_score

SAME, LOWER, HIGHER = "reproduced", "measured lower", "measured higher"


@pytest.mark.parametrize(
    ("published", "measured", "interval", "verdict"),
    [
        (0.92, 0.9, (0.89, 0.91), SAME),
        (0.9201, 0.9, (0.89, 0.91), LOWER),
        (0.88, 0.9, (0.89, 0.91), SAME),
        (0.8799, 0.9, (0.89, 0.91), "exceeded"),
        (0.75, 0.72, (0.5, 0.92), SAME),
        (0.91, 0.72, (0.5, 0.92), "inconclusive"),
        (0.6, 0.72, (0.5, 0.92), "exceeded"),
    ],
)
def test_a_score_must_be_near_ours_and_in_our_interval(published, measured, interval, verdict):
    assert judge_score(published, measured, *interval) == verdict


@pytest.mark.parametrize(
    ("published", "measured", "sd", "verdict"),
    [
        (110, 100, 0, SAME),
        (110.1, 100, 0, LOWER),
        (90, 100, 0, SAME),
        (100, 90.5, 0, LOWER),  # the tenth is of our mean, not the paper's
        (89.9, 100, 4, HIGHER),
        (125, 100, 100, SAME),
        (125.1, 100, 100, LOWER),
        (-1.1, -1, 0, SAME),
        (-1.2, -1, 0, HIGHER),
        (144, 1.16, 2000, LOWER),
    ],
)
def test_a_mean_may_be_off_by_a_tenth_or_a_quarter_of_the_sd(published, measured, sd, verdict):
    assert judge_mean(published, measured, sd) == verdict


def test_means_near_zero_have_no_ratio_and_heavy_tails_decide_nothing():
    assert judge_mean(0.002, -0.01, 0.153, both_signs=True) == SAME
    assert judge_mean(144, 40, 2000, 900) == "inconclusive"


def test_no_positive_mean_that_is_off_by_two_times_is_reproduced():
    for measured, factor, *sds in np.random.default_rng(0).lognormal(0, 3, (500, 4)):
        for published in (measured * (2 + factor), measured / (2 + factor)):
            assert judge_mean(published, measured, *sds) != SAME


@pytest.mark.parametrize(
    ("below", "measured", "same"),
    [(True, 0.009, True), (True, 0.01, False), (False, 0.01, True), (False, 0.0, False)],
)
def test_a_p_value_must_be_on_the_same_side(below, measured, same):
    assert judge_p_value(below, measured, 0.01) == (SAME if same else "significance differs")


def test_an_undefined_measure_is_never_reproduced():
    found = {judge_score(1, 1, nan, nan), judge_mean(1, nan), judge_mean(1, inf)}
    assert found | {judge_p_value(False, nan, 0.01)} == {"not comparable"}


@pytest.mark.parametrize(
    ("printed", "tested", "repeats", "possible"),
    [
        ("98", 50, 1, True),
        ("99", 50, 1, False),
        ("99", 50, 2, True),
        ("99", 50, None, None),
        ("95.375", 560, 1, False),
        ("95.375", 1600, 1, True),
    ],
)
def test_a_score_must_be_a_count_out_of_the_test_set(printed, tested, repeats, possible):
    assert check_possible(CountedScore(printed, tested, repeats))[0] is possible


def test_every_true_count_is_possible_whether_rounded_or_cut_off():
    for tested in (7, 30, 560):
        for count in range(tested + 1):
            percent = 100 * count / tested
            for printed in (f"{percent:.2f}", f"{percent:.9f}"[:-8]):
                assert check_possible(CountedScore(printed, tested))[0]

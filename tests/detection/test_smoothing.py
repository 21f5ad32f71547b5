import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictalbench.detection.streaming.smoothing import EventFinder, EventRule, Smoother


def events(scores, cuts=(), window=5.0, step=5.0, tail=0.0, **rule):
    rule = EventRule(**rule)
    smoother, finder = Smoother(rule.smoothing_seconds, step), EventFinder(rule, window, step)
    found = []
    for part in np.split(np.array(scores, dtype=float), sorted(cuts)):
        found += finder.push(smoother.push(part))
    found += finder.push(smoother.finish())
    return found + finder.finish((len(scores) - 1) * step + window + tail)


@pytest.mark.parametrize(
    ("scores", "expected"),
    [
        ("0011000000", [(10, 20)]),
        ("0010000000", []),  # too brief
        ("0110011000", [(5, 35)]),  # a gap of 10 s is closed
        ("0110001100", [(5, 15), (30, 40)]),
        ("1100000011", [(0, 10), (40, 52)]),  # the last takes the tail that fills no window
        ("1", [(0, 7)]),
    ],
)
def test_runs_are_merged_and_brief_ones_dropped(scores, expected):
    found = events(list(map(int, scores)), tail=2, smoothing_seconds=0)
    assert [(event.onset, event.end) for event in found] == expected


def test_an_overlapping_window_stands_for_the_step_at_its_centre():
    (event,) = events([0, 0, 0.7, 0.9, 0, 0, 0, 0], window=20, smoothing_seconds=0)
    assert (event.onset, event.end, event.confidence) == (17.5, 27.5, 0.9)


@pytest.mark.parametrize("count", [1, 2, 40])
def test_smoothing_is_a_centred_mean(count):
    scores = np.random.default_rng(0).random(count)
    smoother = Smoother(15, 3)
    expected = pd.Series(scores).rolling(5, center=True, min_periods=1).mean()
    np.testing.assert_allclose([*smoother.push(scores), *smoother.finish()], expected)


@given(
    st.lists(st.sampled_from([0, 0.3, 0.6, 1, np.nan]), min_size=1, max_size=60),
    st.lists(st.integers(0, 60), max_size=20),
)
def test_events_do_not_depend_on_how_the_scores_are_split(scores, cuts):
    assert events(scores, cuts) == events(scores)

"""The step of the chain that takes features relative to their recording's earlier signal."""

import numpy as np
import pytest

from ictalbench.chain.background import column_layout, relative_to_background
from ictalbench.chain.extraction import cell_features
from ictalbench.config.project import load_project
from ictalbench.detection.training.cells import find_cell

RATE, SHAPE = 64, (4, 320)


def table(names, windows):
    """The values and the layout of a cell's features."""
    cell = find_cell(load_project(), None, names)[0]
    columns = cell_features(list(windows), RATE, cell)
    return np.column_stack(list(columns.values())), column_layout(cell, list(columns), RATE, SHAPE)


def relative(values, layout, streams=0, starts=None, usable=True):
    count = len(values)
    starts = np.arange(count) * 5.0 if starts is None else starts
    streams, usable = (np.broadcast_to(own, count) for own in (streams, usable))
    return relative_to_background(values, streams, starts, usable, layout)


@pytest.fixture(scope="module")
def windows():
    return np.random.default_rng(0).normal(0, 20, (30, *SHAPE))


@pytest.fixture(scope="module")
def moments(windows):
    return table({"feature_set": "moments"}, windows)


def test_a_change_is_the_log_gain_over_the_median_of_earlier_windows(moments):
    values, layout = moments
    assert layout.names[:4] == [
        "change:variance",
        "change:skewness",
        "change:kurtosis",
        "gain_free:variance",
    ]
    found = relative(values, layout)
    assert not found[:2, :3].any()
    for at in range(2, 10):
        log_sd = np.log(values[: at + 1, 0]) / 2
        assert found[at, 0] == pytest.approx(log_sd[-1] - np.median(log_sd[:-1]))
        assert found[at, 1] == pytest.approx(values[at, 1] - np.median(values[:at, 1]))
    np.testing.assert_array_equal(found[:, 3:], values * [0, 1, 1])


@pytest.mark.parametrize("names", [{"feature_set": "general"}, {"method": "adaptive"}, {}])
def test_any_feature_set_is_freed_of_gain(windows, names):
    plain, louder = (relative(*table(names, windows[:6] * gain)) for gain in (1, 10))
    np.testing.assert_allclose(plain, louder, atol=2e-3)


def test_rows_depend_on_no_later_row_no_other_stream_and_no_order(moments):
    values, layout = moments
    streams, starts = np.arange(30) % 2, np.arange(30) // 2 * 40.0
    whole = relative(values, layout, streams, starts)
    np.testing.assert_array_equal(whole[:12:2], relative(values[:12:2], layout))
    order = np.random.default_rng(1).permutation(30)
    shuffled = relative(values[order], layout, streams[order], starts[order])
    np.testing.assert_array_equal(shuffled, whole[order])


def test_unusable_rows_loose_rows_and_rows_of_one_start_feed_no_background(moments):
    values, layout = moments
    usable = np.arange(30) % 3 > 0
    found = relative(values, layout, usable=usable)
    np.testing.assert_array_equal(found[usable], relative(values[usable], layout))
    assert not relative(values, layout, streams=-1)[:, :3].any()
    together = relative(values, layout, starts=np.arange(30) // 5 * 5.0)[:, :3]
    assert together.any(axis=1).tolist() == [False] * 10 + [True] * 20


def test_a_rise_is_held_off_for_a_quarter_of_an_hour_and_then_accepted(moments):
    values = np.tile([400.0, 0, 3], (220, 1))
    values[12:, 0] *= 25
    change = relative(values, moments[1])[:, 0]
    np.testing.assert_allclose(change[12:192], np.log(5))
    np.testing.assert_allclose(change[192:], 0)

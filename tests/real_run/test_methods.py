"""Checks the rankings and the detectors of a default run on the real data."""

import pytest
from support import real_table as table

pytestmark = pytest.mark.real_run


def test_the_reference_method_wins_at_home_and_is_flagged():
    away = table("away").query("study == 'league' and dataset == 'siena'").set_index("method")
    assert (away.standing["reference"], away.flagged["reference"]) == ("fails", True)
    assert away.healthy_marked["reference"] > 0.5
    assert away.standing["adaptive"] == "holds"


def test_the_league_ranks_the_five_papers_on_every_data_set():
    published = table("ranking").query("study == 'league' and origin == 'published'")
    counts = published.groupby("dataset").method.nunique().to_dict()
    assert counts == dict.fromkeys(["bonn", "bern-barcelona", "siena", "chbmit", "synthetic"], 5)


@pytest.mark.parametrize(
    ("where", "least"), [("task == 'A-E'", 0.94), ("dataset == 'siena'", 0.78)]
)
def test_no_poor_cell_is_tied_with_the_best(where, least):
    # The networks train in single precision, so their errors differ from processor to processor.
    tied = table("ranking").query(f"tied_with_best and classifier != 'network' and {where}")
    assert tied.balanced_accuracy.min() >= least


def test_the_adaptive_detector_finds_seizures_and_seldom_alarms_on_volunteers():
    mine = "study == 'events' and subject == 'all'"
    [events] = (
        table("events").query(f"{mine} and dataset == 'siena' and scoring == 'event'").itertuples()
    )
    assert events.n_detected >= 25
    assert events.n_false_alarms <= 2
    assert (
        table("false_alarms").query(f"{mine} and trained_on == 'siena'").n_false_alarms.item() <= 1
    )

import json
from collections import Counter

import numpy as np
import pytest

from ictalbench.datasets.audit import facts as audit
from ictalbench.datasets.audit.facts import audit_stream
from ictalbench.datasets.audit.text import describe
from ictalbench.datasets.load import open_dataset
from ictalbench.datasets.model import Segment, SegmentStream
from ictalbench.errors import DataError

X = np.random.default_rng(0).standard_normal((8, 1, 600))


def run(*rows):
    segments = (Segment(f"s{index}", *row) for index, row in enumerate(rows))
    result = audit_stream(SegmentStream("test", 100.0, ("Cz",), segments, ["A note."]))
    return result, dict(describe(json.loads(json.dumps(result.facts))))


def test_known_subjects_are_the_groups_and_a_copy_joins_two_of_them():
    result, text = run(("a", X[0], "p"), ("b", X[1], "q"), ("b", X[0], "q"), ("a", X[2], "r"))
    assert result.segments["group"] == ["p", "p", "p", "r"]
    assert "subjects with an exact duplicate in common count as one" in text["Groups"]
    assert result.facts["twins"] is None
    assert "s0 = s2 (different subjects: p, q) (different labels: a, b)" in text["Exact duplicates"]
    assert text["Segments"] == "4 of 600 samples (6 s) at 100 Hz"
    assert text["Note"] == "A note."


def test_groups_join_twins_recordings_duplicates_and_subjects():
    result, text = run(
        ("a", X[0]),
        ("a", X[0] + 0.3 * X[1], None, "r"),
        ("a", X[2], None, "r"),
        ("b", X[3], "p"),
        ("b", X[4], "p"),
        ("b", X[4]),
        ("b", X[5]),
    )
    assert [int(group[-1]) for group in result.segments["group"]] == [1, 1, 1, 2, 2, 2, 3]
    assert result.facts["groups_per_class"] == {"a": 1, "b": 2}
    assert text["Twins"].startswith("2 of 5 segments of unknown subject")
    assert text["Subjects"].startswith("Not known for 5 segments")


def test_twins_that_short_pieces_hide_are_found_in_whole_recordings():
    random = np.random.default_rng(1)
    whole = random.standard_normal((6, 1, 192))
    whole[1] = whole[0] + whole[1]
    segments = [
        Segment(f"X{n + 1}.V{r}", "a", whole[r, :, 16 * n : 16 * n + 16], recording=f"V{r}")
        for r in range(6)
        for n in random.permutation(12)
    ]
    result = audit_stream(SegmentStream("test", 100.0, ("Cz",), iter(segments)))
    assert result.facts["twins"]["recordings"]["n_with_twin"] == 2
    assert result.segments["group"][0] == result.segments["group"][12]
    assert "2 of 6 recordings" in dict(describe(result.facts))["Twins"]


def test_defects_are_counted_and_dead_segments_link_nothing():
    holed = X[1].copy()
    holed[0, 5:8] = np.nan
    flat = np.zeros((1, 600))
    result, text = run(*[("a", x) for x in (X[0], holed, X[2].clip(-1, 1), flat, flat)])
    assert result.segments["missing"] == [0, 3, 0, 0, 0]
    assert result.segments["clipped"] == [0, 0, 1, 0, 0]
    assert result.segments["flat"] == [0, 0, 0, 1, 1]
    assert result.facts["n_groups"] == 5
    assert text["Missing values"] == "3 missing samples in 1 segment: s1."


def test_a_giant_group_is_stated():
    alike = [("a", X[0] + 0.2 * other) for other in X[1:7]]
    assert "One group holds 6 of the 7" in run(*alike, ("b", X[7]))[1]["Groups"]
    assert "cannot be split" in run(*alike)[1]["Groups"]


@pytest.mark.parametrize(("limit", "most"), [("MAX_TWIN_SAMPLES", 1000), ("MAX_TWIN_SEGMENTS", 2)])
def test_a_search_that_would_not_fit_is_skipped_aloud(monkeypatch, limit, most):
    monkeypatch.setattr(audit, limit, most)
    result, text = run(("a", X[0]), ("a", X[1]), ("a", X[0]))
    assert result.facts["n_groups"] == 2
    assert "too large" in text["Twins"]


def test_no_segments():
    with pytest.raises(DataError, match="no segments"):
        run()


def test_the_start_of_long_recordings_is_enough_to_find_their_twins(tmp_path):
    first, second, noise = np.random.default_rng(0).normal(0, 20, (3, 20_000))
    for name, signal in (("a", first), ("b", second), ("c", first + noise / 2)):
        np.save(tmp_path / f"{name}.npy", signal)
    stream = open_dataset(tmp_path, sampling_rate=100, window_seconds=1, seizure_free=True)
    result = audit_stream(stream)
    assert result.facts["twins"]["n_searched"] == 3 * audit.MAX_TWIN_WINDOWS
    assert Counter(result.segments["group"]) == {"cluster-1": 400, "cluster-2": 200}

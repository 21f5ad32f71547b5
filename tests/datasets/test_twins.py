import numpy as np
import pytest

from ictalbench import load_dataset
from ictalbench.datasets.audit import twins
from ictalbench.datasets.audit.twins import twin_clusters


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


@pytest.mark.parametrize("length", [400, 401])
@pytest.mark.parametrize("block", [3, 100])
def test_clusters_and_control_follow_the_definition(monkeypatch, length, block):
    monkeypatch.setattr(twins, "_BLOCK_ROWS", block)
    x = noise(10, length)
    x[4] = -(x[1] + x[8]) * 1e-6 + 5  # joins 1 and 8, which are unlike each other
    found = twin_clusters(x)
    controls = np.abs(np.corrcoef(x, x[:, ::-1])[:10, 10:])
    assert found.control_maximum == pytest.approx(np.triu(controls, 1).max(), abs=1e-5)
    assert found.clusters.tolist() == [0, 1, 2, 3, 1, 4, 5, 6, 1, 7]
    assert (found.threshold, found.n_with_twin) == (0.5, 3)


def test_chance_correlation_of_short_signals_raises_the_threshold():
    x = noise(300, 60).cumsum(axis=1)
    assert (np.triu(np.abs(np.corrcoef(x)), 1) > 0.5).sum() > 1000
    found = twin_clusters([*x, x[0] * 2])
    assert found.threshold > 0.9
    assert found.clusters[0] == found.clusters[-1]
    assert found.n_with_twin < 20


def test_channels_lengths_and_defects():
    a, b, c = noise(3, 2, 3000)
    holed = a + 0.3 * c
    holed[0, ::7] = np.nan
    dead = np.vstack([b[0], np.full(3000, 0.1)])
    flat = np.full((2, 3000), 0.1)
    signals = [a, b, a[:, :500], holed, dead, flat, flat, flat * np.nan, c[:, :900], a[:, :3]]
    assert twin_clusters(signals).clusters.tolist() == [0, 1, 0, 0, 1, 2, 3, 4, 5, 6]


def test_too_few_signals_and_unlike_channels():
    assert twin_clusters([]).n_with_twin == 0
    assert twin_clusters([noise(99)]).clusters.tolist() == [0]
    with pytest.raises(ValueError, match="same channels"):
        twin_clusters([noise(1, 99), noise(2, 99)])


def test_twins_of_the_real_bonn(data_folder):
    found = twin_clusters(load_dataset("bonn").signals)
    sizes = np.bincount(found.clusters)
    assert (found.n_with_twin, len(sizes), sizes.max()) == (286, 291, 18)

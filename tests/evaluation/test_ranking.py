import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from ictalbench.evaluation import ranking
from ictalbench.evaluation.metrics import bootstrap_weights

#: The number of methods, the best true score, how far the worst lies below it, the correlation
#: within each of eight families, and the SDs of a group's difficulty for all and for each method.
WORLDS = {
    "two near-equal": (2, 0.85, 0.002, 0.0, 0.5, 0.5),
    "many near-equal": (60, 0.85, 0.002, 0.0, 0.0, 0.3),
    "correlated, on unequal groups": (60, 0.85, 0.01, 0.8, 1.0, 1.0),
    "spread out": (60, 0.90, 0.30, 0.5, 0.7, 0.7),
    "nearly faultless": (20, 0.99, 0.005, 0.5, 0.7, 0.7),
}


def simulated(rng, n_groups, n_methods, best, spread, correlation, shared, own):
    """`hits` and `totals`; method 0 is truly the best. Few groups are patients, many are twins."""
    truth = best - np.r_[0, np.sort(rng.uniform(0.001, spread, n_methods - 1))]
    if n_groups <= 30:
        sizes = rng.integers(10, 64, (n_groups, 2))
    else:
        sizes = np.eye(2, dtype=int)[np.arange(n_groups) % 2] * rng.geometric(0.6, (n_groups, 1))
    family = rng.normal(size=(n_groups, 8, 2))[:, np.arange(n_methods) % 8]
    alone = rng.normal(size=(n_groups, n_methods, 2))
    luck = shared * rng.normal(size=(n_groups, 1, 2))
    luck = luck + own * (np.sqrt(correlation) * family + np.sqrt(1 - correlation) * alone)
    chance = ndtr(ndtri(truth)[:, None] * np.sqrt(1 + shared**2 + own**2) + luck)
    totals = sizes[:, None].repeat(n_methods, axis=1)
    return rng.binomial(totals, chance).astype(float), totals.astype(float)


def field_of(right, resamples=300):
    """From (groups, methods), with one row a group and alternating classes."""
    totals = np.eye(2)[np.arange(len(right)) % 2][:, None, :].repeat(right.shape[1], axis=1)
    weights = bootstrap_weights(len(right), 0, resamples)
    return ranking.Field.of(weights, totals * right[:, :, None], totals)


@pytest.mark.parametrize("n_groups", [10, 100])
@pytest.mark.parametrize("world", WORLDS)
def test_the_truly_best_method_is_tied_at_least_93_times_in_100(n_groups, world):
    rng, weights = np.random.default_rng(0), bootstrap_weights(n_groups, 0, 200)
    tied = []
    for _ in range(250):
        field = ranking.Field.of(weights, *simulated(rng, n_groups, *WORLDS[world]))
        tied.append(ranking.differences_from(field.scores.argmax(), field).high >= 0)
    shares = np.mean(tied, axis=0)
    assert shares[0] >= 0.93
    if world == "spread out":  # and the worse half, over 15 points behind, seldom is
        assert shares[30:].mean() < 0.15


@pytest.mark.parametrize("n_groups", [10, 100])
@pytest.mark.parametrize(("n_first", "n_second"), [(1, 1), (1, 5), (50, 5)])
def test_the_larger_of_two_equal_families_does_not_seem_better(n_groups, n_first, n_second):
    rng, weights = np.random.default_rng(0), bootstrap_weights(n_groups, 0, 200)
    first, second = range(n_first), range(n_first, n_first + n_second)
    found = []
    for _ in range(150):
        outcomes = simulated(rng, n_groups, n_first + n_second, 0.85, 0.001, 0.3, 0.5, 0.5)
        found.append(ranking.contrast(ranking.Field.of(weights, *outcomes), first, second)[2])
    assert np.mean([own.low <= 0 <= own.high for own in found]) >= 0.92
    assert np.mean([own.value for own in found]) == pytest.approx(0, abs=0.012)


def test_a_family_with_a_truly_better_method_is_found_to_be_better():
    right = np.random.default_rng(0).random((400, 30)) < np.r_[0.9, [0.7] * 29]
    first, second, found = ranking.contrast(field_of(right), range(20), range(20, 30))
    assert (first, second) == pytest.approx((0.9, 0.7), abs=0.04)
    assert 0 < found.low < 0.2 < found.high


def test_two_faultless_methods_are_not_known_to_be_equal():
    found = ranking.contrast(field_of(np.ones((20, 2))), [0], [1])[2]
    assert found.low < -0.1 < found.value == 0 < 0.1 < found.high


def test_on_pure_noise_the_corrected_best_stays_at_chance_and_the_naive_does_not():
    rng = np.random.default_rng(0)
    fields = [field_of(rng.random((100, 1000)) < 0.5, 200) for _ in range(20)]
    assert np.mean([field.scores.max() for field in fields]) > 0.63
    corrected = [ranking.corrected_best(field).value for field in fields]
    assert np.mean(corrected) == pytest.approx(0.5, abs=0.02)


def test_a_method_that_is_truly_best_keeps_its_score():
    right = np.random.default_rng(0).random((200, 300)) < np.r_[0.9, [0.5] * 299]
    found = ranking.corrected_best(field_of(right, 500))
    assert found.value == pytest.approx(right[:, 0].mean(), abs=0.005)
    assert found.low < found.value < found.high


def test_pairing_finds_a_small_steady_difference():
    right = np.ones((400, 3), dtype=bool)
    right[:160] = False
    right[160:180, 1] = False
    found = ranking.differences_from(0, field_of(right))
    assert found.value == pytest.approx([0, -0.05, 0])
    assert found.low[1] < -0.05 < found.high[1] < 0
    assert found.high[2] == 0


def test_more_windows_of_the_same_segments_change_no_tie():
    hits, totals = simulated(np.random.default_rng(0), 10, *WORLDS["spread out"])
    windows = np.where(np.arange(60) % 2, 16, 1)[:, None]
    weights = bootstrap_weights(10, 0, 200)
    plain = ranking.differences_from(0, ranking.Field.of(weights, hits, totals))
    windowed = ranking.differences_from(
        0, ranking.Field.of(weights, hits * windows, totals * windows)
    )
    assert windowed.high == pytest.approx(plain.high)


def test_classes_too_many_for_any_resample_to_hold_them_all_are_still_ranked():
    totals = np.eye(80).repeat(2, axis=0)[:, None].repeat(2, axis=1)
    right = np.random.default_rng(0).random((160, 2, 1)) < [[0.9], [0.4]]
    field = ranking.Field.of(bootstrap_weights(160, 0, 100), totals * right, totals)
    assert list(ranking.differences_from(0, field).high >= 0) == [True, False]
    assert np.isnan(ranking.corrected_best(field).value)


def test_variance_shares_of_a_grid_by_hand():
    scores = np.array([0.0, 1, 3, 4])
    assert ranking.variance_share(scores, ["a", "a", "b", "b"]) == (pytest.approx(0.9), "b")
    assert ranking.variance_share(scores, ["y", "x", "y", "x"]) == (pytest.approx(0.1), "x")

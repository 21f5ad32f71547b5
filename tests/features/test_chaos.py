import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import odeint
from scipy.spatial.distance import cdist
from sklearn.metrics import mutual_info_score

from ictalbench.errors import UnsupportedError
from ictalbench.features.chaos import chaos_measures, correlation_dimension, lyapunov_exponent
from ictalbench.features.embedding import cao_dimension, delay_embedding, mutual_information_lag
from ictalbench.features.entropy import sample_entropy


def orbit(step, samples=4000):
    x = [0.1, 0.2]
    for _ in range(samples + 100):
        x.append(step(x[-1], x[-2]))
    return np.array(x[-samples:])


LOGISTIC = orbit(lambda x, _: 4 * x * (1 - x))
HENON = orbit(lambda x, before: 1 - 1.4 * x * x + 0.3 * before)


@pytest.fixture(scope="module")
def lorenz():
    """The x coordinate, 20 samples a unit of time."""

    def flow(state, _):
        x, y, z = state
        return 10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z

    return odeint(flow, (1, 1, 20), np.arange(8200) * 0.05)[200:, 0]


def wander(seed, samples):
    noise = np.random.default_rng(seed).normal(size=samples + 7)
    return np.convolve(noise, np.hanning(8), "valid")


def test_lyapunov_exponents_of_maps():
    assert lyapunov_exponent(LOGISTIC, lag=1, dimension=1) == pytest.approx(1, rel=0.05)
    assert lyapunov_exponent(HENON, lag=1) == pytest.approx(0.419 / np.log(2), rel=0.05)


def test_the_exponent_is_per_second_and_zero_for_a_tone():
    assert lyapunov_exponent(HENON, lag=1, sampling_rate=50) == 50 * lyapunov_exponent(HENON, lag=1)
    assert abs(lyapunov_exponent(np.sin(0.2 * np.arange(2000)), dimension=3)) < 0.01


def test_correlation_dimensions_of_attractors(lorenz):
    assert correlation_dimension(HENON, lag=1) == pytest.approx(1.22, abs=0.06)
    assert correlation_dimension(lorenz, dimension=4, radius=0.03) == pytest.approx(2.05, abs=0.1)
    assert correlation_dimension(lorenz) == pytest.approx(2.05, rel=0.15)


def test_no_dimension_exceeds_that_of_its_embedding():
    rng, time = np.random.default_rng(0), np.arange(256)
    growing = np.sin(time * rng.uniform(0.05, 0.3, (300, 1))) * np.exp(time / 80)
    found = correlation_dimension(growing, dimension=4)
    assert np.isfinite(found).mean() > 0.9
    assert np.nanmax(found) <= 4 * 1.3


def test_cao_dimensions_of_attractors(lorenz):
    assert cao_dimension(LOGISTIC, lag=1) <= 2  # its exact E(2) / E(1) is just short of 0.9
    assert cao_dimension(HENON, lag=1) == 2
    assert cao_dimension(lorenz) in (3, 4)


def test_quantised_eeg_is_not_one_dimensional(real_segments):
    assert (cao_dimension(real_segments) > 3).all()


@pytest.mark.parametrize("seed", range(4))
def test_the_lag_is_the_first_minimum_of_the_information(seed):
    x = wander(seed, 600)
    boxes = np.digitize(x, np.linspace(x.min(), x.max(), 9)[1:-1])
    information = [mutual_info_score(boxes[:-lag], boxes[lag:]) for lag in range(1, 20)]
    assert mutual_information_lag(x, bins=8) == np.argmax(np.diff(information) >= 0) + 1
    assert mutual_information_lag(x, bins=8, max_lag=2) == 2


def distances(points, theiler, metric="euclidean"):
    times = np.arange(len(points))
    return np.where(abs(times[:, None] - times) > theiler, cdist(points, points, metric), np.inf)


@given(seed=st.integers(0, 2**32), lag=st.integers(1, 4), references=st.integers(20, 200))
def test_cao_matches_its_definition(seed, lag, references):
    x = wander(seed, 180)
    points = delay_embedding(x, dimension=10, lag=lag)
    count = min(references, len(points))
    chosen = np.arange(count) * len(points) // count
    growth = []
    for d in range(1, 10):
        near, far = (distances(points[:, :k], 3, "chebyshev")[chosen] for k in (d, d + 1))
        near[near <= 1e-6 * np.ptp(x)] = np.inf
        growth.append((far[np.arange(count), near.argmin(axis=1)] / near.min(axis=1)).mean())
    level = [growth[d] / growth[d - 1] >= 0.9 for d in range(1, 9)]
    expected = next((d for d in range(1, 9) if all(level[d - 1 : d + 1])), 8)
    assert cao_dimension(x, lag=lag, theiler=3, max_dimension=8, references=references) == expected


@given(
    seed=st.integers(0, 2**32),
    samples=st.integers(100, 300),
    lag=st.integers(1, 3),
    dimension=st.integers(2, 11),
    theiler=st.integers(0, 9),
)
def test_estimators_match_their_definitions(seed, samples, lag, dimension, theiler):
    x = wander(seed, samples)
    apart = distances(delay_embedding(x, dimension=dimension, lag=lag), theiler)
    r = 0.1 * np.ptp(x) * np.sqrt(dimension)
    while (close := apart[apart < r] / r).size / 2 < 100 or (
        -1 / np.log(close).mean() > dimension * (1 + 3 / np.sqrt(close.size / 2))
    ):
        r *= np.sqrt(2)
    nearest = apart[:-12, :-12].argmin(axis=1)
    errors = np.array([np.log2(apart[np.arange(len(nearest)) + k, nearest + k]) for k in range(13)])
    errors = (errors - errors[0]).mean(axis=1)
    end = max(1, np.argmax(errors >= 0.7 * errors.max()))
    ours = chaos_measures(x, lag=lag, dimension=dimension, theiler=theiler, steps=12)
    assert ours["lyapunov"] == pytest.approx(np.polyfit(range(end + 1), errors[: end + 1], 1)[0])
    takens = -1 / np.log(apart[apart < r] / r).mean()
    assert ours["correlation_dimension"] == pytest.approx(takens, rel=1e-3)


@pytest.mark.parametrize("samples", [32, 33, 47, 64, 65, 256, 1000])
def test_both_together_equal_each_alone(samples):
    x = np.array([wander(seed, samples) for seed in range(4)])
    both = chaos_measures(x, sampling_rate=100)
    np.testing.assert_array_equal(both["lyapunov"], lyapunov_exponent(x, sampling_rate=100))
    np.testing.assert_array_equal(both["correlation_dimension"], correlation_dimension(x))


def test_the_unit_of_the_signal_does_not_matter():
    x = wander(0, 500)
    assert chaos_measures(1e-6 * x + 3e-4) == pytest.approx(chaos_measures(x), rel=1e-4)


def test_embeddings_that_do_not_fit():
    x = wander(0, 64)
    with pytest.raises(UnsupportedError, match="dimension 9 and lag 8"):
        lyapunov_exponent(x, lag=8, dimension=9)
    assert np.isnan(list(chaos_measures(x, lag=40).values())).all()
    assert np.isnan(list(chaos_measures(x, dimension=60).values())).all()
    assert np.isnan(list(chaos_measures(x, dimension=2, theiler=63).values())).all()
    with pytest.raises(ValueError, match="lag must be"):
        correlation_dimension(x, lag=0)


@pytest.mark.parametrize("measure", [chaos_measures, sample_entropy])
def test_memory_is_linear_in_length(measure):
    x = wander(0, 8000)
    measure(x[:200])
    tracemalloc.start()  # it sees numba's arrays too
    measure(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 * x.nbytes


def test_delay_embedding():
    assert delay_embedding(range(6), dimension=3, lag=2).tolist() == [[0, 2, 4], [1, 3, 5]]


def test_of_equally_near_points_the_earliest_is_the_neighbour():
    x = np.round(wander(3, 300) * 2)
    x[[0, 1]] = -16, 16  # a range of 32 keeps every distance exact
    apart = distances(delay_embedding(x, dimension=3, lag=2), 4)
    nearest = np.where(apart > 0, apart, np.inf)[:-1, :-1].argmin(axis=1)
    before, after = (apart[np.arange(len(nearest)) + k, nearest + k] for k in (0, 1))
    expected = np.log2(after[after > 0] / before[after > 0]).mean()
    assert lyapunov_exponent(x, lag=2, dimension=3, theiler=4, steps=1) == pytest.approx(expected)

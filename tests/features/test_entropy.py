import antropy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictalbench.errors import UnsupportedError
from ictalbench.features.entropy import approximate_entropy, sample_entropy
from ictalbench.features.fractal import higuchi_dimension
from ictalbench.features.waveform import hjorth_parameters, permutation_entropy


def matches(x, length, tolerance):
    patterns = np.lib.stride_tricks.sliding_window_view(x, length)
    return np.abs(patterns[:, None] - patterns).max(axis=-1) <= tolerance


@pytest.mark.parametrize(("samples", "m", "r"), [(4097, 2, 0.2), (256, 2, 0.15), (1042, 5, 0.2)])
def test_entropies_match_antropy_on_real_segments(real_segments, samples, m, r):
    x = real_segments[::2, :samples]
    for ours, peer in (
        (approximate_entropy, antropy.app_entropy),
        (sample_entropy, antropy.sample_entropy),
    ):
        expected = [peer(row, order=m, tolerance=r * row.std()) for row in x]
        np.testing.assert_allclose(ours(x, m, r), expected, rtol=0, atol=1e-9)


@given(seed=st.integers(0, 2**32), samples=st.integers(8, 120), m=st.integers(1, 5))
def test_entropies_match_their_definitions(seed, samples, m):
    x = np.random.default_rng(seed).normal(size=samples).cumsum().round(1)
    tolerance = 0.4 * x.std()
    short, long = matches(x, m, tolerance), matches(x, m + 1, tolerance)
    expected = np.log(short.mean(axis=1)).mean() - np.log(long.mean(axis=1)).mean()
    expected = expected if long.sum() > len(long) else np.nan
    np.testing.assert_allclose(approximate_entropy(x, m, 0.4), expected, atol=1e-12)
    b, a = short[:-1, :-1].sum() - len(long), long.sum() - len(long)
    defined = a and (a < b or b >= 20)
    np.testing.assert_allclose(sample_entropy(x, m, 0.4), np.log(b / a) if defined else np.nan)


def test_undefined_entropies_are_nan():
    assert np.isnan(approximate_entropy(np.random.default_rng(0).normal(size=256), m=6))
    assert np.isnan(sample_entropy([0, 5, 9, 40, 0, 5, 9]))  # one pair would give zero
    assert np.isnan(sample_entropy(np.arange(20), r=0.01))
    assert np.isnan(sample_entropy(np.full(50, 0.1)))
    assert np.isnan(approximate_entropy(np.full(50, 0.1)))


def test_bad_settings_and_short_signals_are_refused():
    with pytest.raises(UnsupportedError, match="at least 4 samples, and got 3"):
        sample_entropy([1, 2, 4])
    for setting in {"m": 0}, {"m": 1.5}, {"r": 0}, {"r": np.nan}:
        with pytest.raises(ValueError, match="must be"):
            approximate_entropy(np.arange(20), **setting)


def test_other_measures_match_antropy():
    x = np.random.default_rng(2).normal(size=501).cumsum()
    assert higuchi_dimension(x, 7) == pytest.approx(antropy.higuchi_fd(x, 7), abs=1e-8)
    assert tuple(hjorth_parameters(x).values()) == pytest.approx(antropy.hjorth_params(x))
    for order, lag in (3, 1), (5, 2), (7, 1):
        expected = antropy.perm_entropy(x, order, lag, normalize=True)
        assert permutation_entropy(x, order=order, lag=lag) == pytest.approx(expected)


@given(seed=st.integers(0, 2**32), m=st.integers(1, 4), lag=st.integers(2, 6))
def test_a_lag_spreads_the_samples_of_a_pattern(seed, m, lag):
    x = np.random.default_rng(seed).normal(size=60).cumsum().round(1)

    def phi(length):
        patterns = np.lib.stride_tricks.sliding_window_view(x, (length - 1) * lag + 1)[:, ::lag]
        near = np.abs(patterns[:, None] - patterns).max(axis=-1) <= 0.4 * x.std()
        return np.log(near.mean(axis=1)).mean()

    only_self_matches = np.isclose(phi(m + 1), -np.log(60 - m * lag))
    expected = np.nan if only_self_matches else phi(m) - phi(m + 1)
    np.testing.assert_allclose(approximate_entropy(x, m, 0.4, lag=lag), expected, atol=1e-12)


def test_averaged_sample_entropy_starts_at_patterns_of_no_samples():
    x = np.random.default_rng(3).normal(size=200).cumsum()
    single = -np.log((matches(x, 1, 0.2 * x.std()).sum() - 200) / (200 * 199))
    expected = (single + sample_entropy(x, 1) + sample_entropy(x, 2)) / 3
    assert sample_entropy(x, 2, averaged=True) == pytest.approx(expected)
    assert np.isnan(sample_entropy(np.full(50, 0.1), averaged=True))

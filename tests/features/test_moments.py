import numpy as np
import pytest
from scipy import signal, stats

from ictalbench.features.amplitude import l1_norm, maximum, quantile
from ictalbench.features.moments import kurtosis, skewness, standard_deviation, variance

X = np.random.default_rng(1).gamma(2, size=(2, 3, 200))


def test_moments_match_scipy():
    np.testing.assert_allclose(variance(X), X.var(axis=-1))
    np.testing.assert_allclose(variance(X, unbiased=True), X.var(axis=-1, ddof=1))
    np.testing.assert_allclose(standard_deviation(X), X.std(axis=-1))
    np.testing.assert_allclose(skewness(X), stats.skew(X, axis=-1))
    np.testing.assert_allclose(kurtosis(X), stats.kurtosis(X, axis=-1, fisher=False))


@pytest.mark.parametrize("offset", [0.0, 0.1, -1234.567, 1e9 / 3])
def test_a_flat_signal_has_no_variance_and_no_shape_even_after_a_filter(offset):
    flat = np.full(1000, offset)
    for x in flat, signal.sosfiltfilt(signal.butter(6, 0.3, output="sos"), flat):
        assert variance(x) == 0
        assert np.isnan(skewness(x))
        assert np.isnan(kurtosis(x))


def test_shape_survives_a_large_offset_and_any_scale():
    np.testing.assert_allclose(skewness(X + 1e9), skewness(X), rtol=1e-5)
    for scale in 1e-200, 1e200:
        np.testing.assert_allclose(kurtosis(X * scale), kurtosis(X))


def test_amplitude_statistics():
    x = [-7, 1, 2, 3, 5]
    assert (l1_norm(x), maximum(x), quantile(x), quantile(x, q=0.125)) == (18, 5, 3, -3)
    with pytest.raises(ValueError, match="q must"):
        quantile(x, q=75)

import numpy as np
import pytest
from scipy import optimize, stats

from ictalbench.distributions import FittedDistribution, fit_distribution
from ictalbench.errors import UnsupportedError

ESTIMATORS = [
    ("stable", "regression"),
    ("stable", "quantiles"),
    ("nig", "likelihood"),
    ("nig", "cumulants"),
    ("gaussian", "moments"),
]
SINE = np.sin(0.1 * np.arange(2000))


def scipy_nig(alpha, beta, mu, delta):
    return stats.norminvgauss(alpha * delta, beta * delta, mu, delta)


def fitted(x, *names):
    return list(fit_distribution(x, *names).parameters.values())


@pytest.mark.parametrize("estimator", ["regression", "quantiles"])
@pytest.mark.parametrize(
    ("alpha", "beta"), [(0.65, 0.4), (0.8, -0.7), (1, 0), (1.25, 1), (1.55, -0.4), (1.8, 0.5)]
)
def test_stable_estimators_recover_known_parameters(estimator, alpha, beta):
    x = stats.levy_stable.rvs(alpha, beta, loc=5, scale=3, size=100_000, random_state=1)
    a, b, gamma, delta = fitted(x, "stable", estimator)
    assert a == pytest.approx(alpha, abs=0.03)
    assert b == pytest.approx(beta, abs=0.08)
    assert gamma == pytest.approx(3, rel=0.03)
    # Near alpha = 1, delta is ill-conditioned; the position of the bulk is not.
    bulk = delta + b * gamma * np.tan(np.pi * a / 2)
    assert bulk == pytest.approx(5 + beta * 3 * np.tan(np.pi * alpha / 2), abs=0.1)


@pytest.mark.parametrize("estimator", ["regression", "quantiles"])
def test_light_tails_give_the_gaussian_stable_law(estimator):
    alpha, beta, gamma, _ = fitted(SINE, "stable", estimator)
    assert (alpha, beta) == (2, 0)
    assert 0.45 < gamma < 0.8


@pytest.mark.parametrize("estimator", ["likelihood", "cumulants"])
@pytest.mark.parametrize("law", [(1, 0.4, -2, 1.5), (0.05, -0.02, 30, 20)])
def test_nig_estimators_recover_known_parameters(estimator, law):
    x = scipy_nig(*law).rvs(400_000, random_state=2)
    assert fitted(x, "nig", estimator) == pytest.approx(law, rel=0.06)


def test_nig_by_cumulants_has_the_moments_of_the_sample():
    x = scipy_nig(1, 0.4, -2, 1.5).rvs(500, random_state=3)
    moments = scipy_nig(*fitted(x, "nig", "cumulants")).stats("mvsk")
    assert moments == pytest.approx((x.mean(), x.var(), stats.skew(x), stats.kurtosis(x)))


def test_nig_by_cumulants_needs_enough_kurtosis_for_the_skewness():
    skewed = stats.gamma.ppf((np.arange(5000) + 0.5) / 5000, 4)
    assert 4 / 3 < stats.kurtosis(skewed) / stats.skew(skewed) ** 2 < 5 / 3
    assert fit_distribution(skewed, "nig", "cumulants") is None
    assert fit_distribution(SINE, "nig", "cumulants") is None


@pytest.mark.parametrize("law", [(1, 0.4, -2, 1.5), (0.01, 0.005, 0, 1), (3, -2.5, 0, 1)])
def test_nig_likelihood_is_at_a_maximum_of_the_whole_sample(law):
    x = scipy_nig(*law).rvs(1000, random_state=4)

    def cost(parameters):
        alpha, beta, mu, delta = parameters
        valid = abs(beta) < alpha and delta > 0
        return (
            stats.norminvgauss.nnlf((alpha * delta, beta * delta, mu, delta), x) if valid else 1e9
        )

    best = optimize.minimize(cost, law, method="Nelder-Mead").fun
    assert cost(fitted(x, "nig")) < best + 1e-3


def test_nig_likelihood_reaches_the_gaussian_and_inverse_gaussian_limits():
    gaussian = stats.norm.logpdf(SINE, SINE.mean(), SINE.std()).mean()
    assert fit_distribution(SINE, "nig").log_pdf(SINE).mean() == pytest.approx(gaussian, abs=1e-3)
    skewed = stats.gamma.ppf((np.arange(2000) + 0.5) / 2000, 4)
    limit = stats.invgauss.logpdf(skewed, *stats.invgauss.fit(skewed)).mean()
    assert fit_distribution(skewed, "nig").log_pdf(skewed).mean() == pytest.approx(limit, abs=1e-3)


@pytest.mark.parametrize("law", [(1, 0.4, -2, 1.5), (0.01, 0.005, 0, 1), (30, -20, 9, 10)])
def test_nig_density_and_distribution_function_match_scipy(law):
    fit = FittedDistribution(
        "nig", "", dict(zip(("alpha", "beta", "mu", "delta"), law, strict=True))
    )
    peer, x = scipy_nig(*law), np.array([1.5, -6, -2, 0, 0, 9])
    np.testing.assert_allclose(fit.pdf(x), peer.pdf(x), rtol=1e-9)
    np.testing.assert_allclose(fit.cdf(x), peer.cdf(x), atol=1e-7)
    np.testing.assert_allclose(fit.cdf([-np.inf, np.nan, np.inf]), [0, np.nan, 1], atol=1e-10)


@pytest.mark.parametrize("names", ESTIMATORS)
@pytest.mark.parametrize("seed", range(3))
def test_a_fit_follows_mirroring_scaling_and_shifting(names, seed):
    x = scipy_nig(1, 0.3, 2, 1).rvs(2000, random_state=seed)
    fit, points = fit_distribution(x, *names), np.linspace(-2, 8, 11)
    for name, value in fit_distribution(-x, *names).parameters.items():
        odd = name in ("beta", "mu", "mean") or (name == "delta" and names[0] == "stable")
        assert value == pytest.approx(fit.parameters[name] * (-1 if odd else 1), rel=1e-9)
    moved = fit_distribution(1e-6 * x + 1e-3, *names)
    np.testing.assert_allclose(moved.cdf(1e-6 * points + 1e-3), fit.cdf(points), atol=1e-5)


@pytest.mark.parametrize("names", ESTIMATORS)
def test_a_flat_signal_has_no_fit(names):
    assert fit_distribution(np.full(100, 0.1), *names) is None


@pytest.mark.parametrize("names", ESTIMATORS[:3])
def test_a_mostly_dead_signal_has_no_robust_fit(names):
    assert fit_distribution(np.append(np.zeros(900), SINE[:100]), *names) is None


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((SINE, "stabel"), ValueError, "'stable'"),
        ((SINE, "nig", "cumulant"), ValueError, "'cumulants'"),
        ((SINE.reshape(2, -1), "nig"), ValueError, "one signal"),
        ((SINE[:19], "nig"), UnsupportedError, "20 samples"),
        ((np.append(SINE, np.nan), "nig"), UnsupportedError, "finite"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        fit_distribution(*arguments)


def test_a_fit_by_plain_kurtosis_has_three_too_much_of_it():
    x = np.random.default_rng(0).gamma(9, size=2000)
    moments = scipy_nig(*fitted(x, "nig", "plain_kurtosis")).stats("mvsk")
    assert moments == pytest.approx((x.mean(), x.var(), stats.skew(x), stats.kurtosis(x) + 3))

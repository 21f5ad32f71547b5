import numpy as np
import pytest
from scipy import stats

from ictalbench.distributions import FittedDistribution, goodness_of_fit
from ictalbench.errors import UnsupportedError

STANDARD = FittedDistribution("gaussian", "moments", {"mean": 0, "sd": 1})


def test_a_case_worked_by_hand():
    x = np.repeat([-2.0, 2.0], [30, 10])
    mass = stats.norm.cdf(2) - 0.5
    kld = 0.75 * np.log2(0.75 / mass) + 0.25 * np.log2(0.25 / mass)
    values = goodness_of_fit(x, STANDARD, bins=2)
    assert (values["kld"], values["kld_density"], values["ks"]) == pytest.approx(
        (kld, kld / 2, 0.25)
    )


def test_measures_approach_their_exact_values():
    x = stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000, loc=0.5)
    values = goodness_of_fit(x, STANDARD)
    assert values["kld"] == pytest.approx(0.5**2 / 2 / np.log(2), abs=1e-3)
    assert values["ks"] == pytest.approx(stats.kstest(x, "norm").statistic, abs=1e-4)


@pytest.mark.parametrize(("samples", "bins"), [(4097, 512), (500, 512), (4097, 16)])
def test_the_floor_is_what_a_perfect_model_scores(samples, bins):
    draws = np.random.default_rng(0).standard_normal((300, samples))
    results = [goodness_of_fit(x, STANDARD, bins=bins) for x in draws]
    kld, floor = (np.mean([r[name] for r in results]) for name in ("kld", "kld_floor"))
    standard_error = np.std([r["kld"] - r["kld_floor"] for r in results]) / np.sqrt(len(draws))
    assert floor == pytest.approx(kld, abs=3 * standard_error)


def test_a_remote_outlier_costs_its_true_surprise_on_either_side():
    x = np.append(np.random.default_rng(0).standard_normal(999), 30)
    counts, edges = np.histogram(-x, 512)
    shares = counts / 1000
    expected = stats.entropy(shares, np.diff(stats.norm.cdf(edges)), base=2)
    for sample in (x, -x):
        assert goodness_of_fit(sample, STANDARD)["kld"] == pytest.approx(expected, abs=0.005)


def test_a_sample_outside_the_support_has_infinite_divergence():
    levy = FittedDistribution("stable", "", {"alpha": 0.5, "beta": 1, "gamma": 1, "delta": 0})
    assert goodness_of_fit(np.linspace(-1, 9, 50), levy)["kld"] == np.inf


def test_refusals():
    with pytest.raises(ValueError, match="bins"):
        goodness_of_fit(np.arange(50), STANDARD, bins=1)
    with pytest.raises(UnsupportedError, match="nearly equal"):
        goodness_of_fit(np.ones(50), STANDARD)


def test_midpoints_take_the_density_times_the_width():
    mass = 2 * stats.norm.pdf(1)
    values = goodness_of_fit(np.repeat([-2.0, 2.0], [30, 10]), STANDARD, bins=2, midpoints=True)
    kld = 0.75 * np.log2(0.75 / mass) + 0.25 * np.log2(0.25 / mass)
    assert (values["kld"], values["ks"]) == pytest.approx((kld, 0.75 - mass))

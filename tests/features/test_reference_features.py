"""Known answers and invariances of the reference features. test_contract.py holds the rest."""

import antropy
import numpy as np
import pytest
from scipy import signal

from ictalbench.errors import UnsupportedError
from ictalbench.features import reference_features
from ictalbench.features.reference.bands import PASSBAND, FilterBank
from ictalbench.features.reference.measures import prediction_measures, waveform_measures

RATE = 256.0
TIME = np.arange(20 * RATE) / RATE
NOISE = np.random.default_rng(0).normal(size=(7, len(TIME)))
#: Seven channels of 5 s with a falling spectrum, each of its own size.
EEG = signal.lfilter([1], [1, -0.9], NOISE[:, :1280]) * np.arange(5, 12)[:, np.newaxis]

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def measure(x, rate=RATE):
    return reference_features(x, sampling_rate=rate)


def sine(hertz, phase=0.0):
    return np.sin(2 * np.pi * hertz * TIME + phase)


def assert_alike(found, expected, tolerance=2e-3):
    assert list(found) == list(expected)
    differing = [
        name
        for name in found
        if not np.isclose(found[name], expected[name], rtol=0, atol=tolerance, equal_nan=True)
    ]
    assert not differing


def test_a_sine_has_its_power_frequency_and_shape():
    found = measure(50 * sine(11.5) + 0.01 * NOISE[0])
    assert np.exp(found["power_10_13hz"]) == pytest.approx(50**2 / 2, rel=0.01)
    assert found["share_10_13hz"] == pytest.approx(0, abs=0.01)
    assert np.exp([found["peak_frequency"], found["edge_50"]]) == pytest.approx(11.5)
    assert np.exp(found["signal_kurtosis"]) == pytest.approx(1.5, rel=0.01)
    assert np.exp(found["signal_level"]) == pytest.approx(50 / np.sqrt(2), rel=0.02)
    assert np.exp(found["mobility"]) == pytest.approx(2 * np.sin(np.pi * 11.5 / 128), rel=0.01)
    assert found["alpha_rhythm_2"] == pytest.approx(1, abs=0.01)
    assert found["alpha_swing"] == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(("order", "slope"), [(0, 0.0), (1, -2.0)], ids=["white", "brown"])
def test_the_spectral_slope_is_the_power_law(order, slope):
    found = measure(NOISE[0].cumsum() if order else NOISE[0])
    assert found["spectral_slope"] / np.log(2) == pytest.approx(slope, abs=0.15)


def test_the_analytic_signal_is_that_of_a_sine_in_the_band():
    bank = FilterBank.of((3 * sine(5.7) + sine(20)).astype(np.float32), RATE)
    # The working samples lie at the middle of their intervals, as do the recorded ones.
    time = (np.arange(20 * 128) + 0.5) / 128 - 0.5 / RATE
    expected = 3 * np.exp(1j * (2 * np.pi * 5.7 * time - np.pi / 2))
    np.testing.assert_allclose(bank.bands()["theta"][128:-128], expected[128:-128], atol=0.02)


def test_reflection_coefficients_are_an_autoregression_s_partial_correlations():
    x = signal.lfilter([1], [1, -1.2, 0.5], NOISE.ravel()).astype(np.float32)
    found = prediction_measures(x[np.newaxis])
    partial = np.tanh([found[f"reflection_{order}"][0] for order in (1, 2, 3)])
    np.testing.assert_allclose(partial, [1.2 / 1.5, -0.5, 0], atol=0.02)
    assert np.exp(found["error_2_kurtosis"]) == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize("lag", [1, 4])
def test_ordinal_entropy_agrees_with_antropy(lag):
    x = EEG[:1].astype(np.float32)
    expected = antropy.perm_entropy(x[0].astype(float), order=4, delay=lag) * np.log(2)
    assert waveform_measures(x)[f"ordinal_entropy_{lag}"][0] == pytest.approx(expected, abs=1e-4)


def test_growth_coupling_and_harmonics_respond_to_what_they_name():
    assert measure(TIME * sine(6))["theta_growth"] > 0.1
    assert measure(TIME[::-1] * sine(6))["theta_growth"] < -0.1
    locked = measure(sine(3) + (1 + sine(3)) * sine(20))
    unlocked = measure(sine(3) + (1 + sine(1.3)) * sine(20))
    assert locked["delta_coupling"] > 10 * unlocked["delta_coupling"]
    comb = measure(sine(3) + sine(6) + sine(9) + NOISE[0])
    assert comb["harmonics"] > measure(sine(3) + NOISE[0])["harmonics"] + 3


def test_a_pair_in_quadrature_is_coherent_and_uncorrelated():
    found = measure([sine(6), 2 * sine(6, np.pi / 2)])
    names = ["coherence", "lagged_coherence", "correlation", "sources", "imbalance"]
    values = [found[f"theta_{name}"] for name in names]
    np.testing.assert_allclose(values, [1, 1, 0, 0, np.log(2)], atol=0.02)
    apart = measure(NOISE[:2])
    assert apart["beta_coherence"] < 0.15
    assert np.exp(apart["beta_sources"]) == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize(
    "changed",
    [
        EEG[[3, 0, 6, 1, 5, 2, 4]],
        -EEG,
        EEG + 1e4 * np.arange(7)[:, np.newaxis],
        EEG - EEG.mean(axis=0),
        EEG + 100 * sine(7)[:1280],
        np.vstack([EEG, np.full(1280, 3.0), np.full(1280, np.nan)]),
    ],
    ids=["order", "polarity", "offsets", "average reference", "noisy reference", "dead channels"],
)
def test_what_must_not_matter(changed):
    expected = measure(EEG)
    assert np.isfinite(list(expected.values())).all()
    assert_alike(measure(changed), expected)


def test_gain_moves_only_the_measures_of_amplitude():
    before, after = measure(EEG), measure(4 * EEG)
    for name, value in before.items():
        exponent = 2 if name.startswith("power") else name.endswith(("level", "floor", "length"))
        shift = 0 if name.endswith("_sd") else exponent * np.log(4)
        assert after[name] == pytest.approx(value + shift, abs=1e-3), name


def test_one_wild_channel_raises_the_spread_and_not_the_median():
    spoilt = EEG.copy()
    spoilt[6] *= 1000
    before, after = measure(EEG), measure(spoilt)
    assert after["theta_level"] == pytest.approx(before["theta_level"], abs=0.25)
    assert after["theta_level_sd"] > 5 * before["theta_level_sd"]


def test_rows_with_different_live_channels_equal_themselves_alone():
    rows = np.array([EEG, EEG, EEG, 0 * EEG])
    rows[1, 2:], rows[2, 0] = 0, 0
    together = measure(rows)
    for at, row in enumerate(rows):
        assert_alike({name: values[at] for name, values in together.items()}, measure(row), 1e-5)
    assert np.isnan([values[3] for values in together.values()]).all()


@pytest.mark.parametrize("copies", [2, 3])
def test_identical_channels_are_measured_as_one(copies):
    alone, repeated = measure(EEG[0]), measure([EEG[0]] * copies)
    defined = {name: value for name, value in alone.items() if np.isfinite(value)}
    assert "theta_level" in defined
    assert_alike({name: repeated[name] for name in defined}, defined)


@pytest.mark.parametrize("rate", [100.0, 173.61, 500.0])
def test_the_sampling_rate_hardly_matters(rate):
    def sampled(rate):
        hertz, phases = np.random.default_rng(1).uniform([0.5, 0], [48, 7], (1000, 2)).T
        time = (np.arange(round(20 * rate))[:, np.newaxis] + 0.5) / rate
        found = measure(np.sin(2 * np.pi * hertz * time + phases) @ (5 / hertz), rate)
        return {name: value for name, value in found.items() if "64_80hz" not in name}

    assert_alike(sampled(rate), sampled(RATE), 0.1)


@pytest.mark.parametrize("hertz", [50, 60])
def test_mains_hum_is_filtered_out_except_at_the_ends_of_a_window(hertz):
    hum = 30 * sine(hertz)[:1280]
    left = FilterBank.of(hum.astype(np.float32), RATE).signal(PASSBAND)
    assert np.abs(left[32:-32]).max() < 0.01 * 30
    before, after = measure(EEG[0]), measure(EEG[0] + hum)
    for name in ["power_35_45hz", "power_64_80hz", "gamma_level", "line_length", "mobility"]:
        assert after[name] == pytest.approx(before[name], abs=0.05), name


def test_the_columns_never_change_and_undefined_ones_are_nan():
    slow = measure(EEG[0, :64], 64.0)
    assert list(slow) == list(measure(EEG))
    assert np.isnan([slow["power_35_45hz"], slow["theta_level_sd"], slow["theta_coherence"]]).all()
    assert np.isfinite(slow["power_22_28hz"])


@pytest.mark.parametrize(("samples", "rate"), [(63, 256.0), (100, 10.0)])
def test_too_little_signal_is_refused(samples, rate):
    with pytest.raises(UnsupportedError, match=f"got {samples} samples"):
        measure(EEG[:, :samples], rate)

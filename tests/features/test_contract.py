"""What every built-in feature must do. New features are found through the catalogue."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ictalbench.config.catalogue import builtin_features
from ictalbench.errors import UnsupportedError

FEATURES = builtin_features()
SAMPLES = 256
NOISE = np.random.default_rng(0).normal(size=SAMPLES)
TIME = np.arange(SAMPLES)

AWKWARD = {
    "zeros": np.zeros(SAMPLES),
    "flat": np.full(SAMPLES, 0.1),
    "almost flat": 1000 + 1e-13 * NOISE,
    "one spike": np.where(TIME == 100, 1.0, 0.0),
    "one step": np.where(TIME > 100, 1.0, 0.0),
    "alternating": (-1.0) ** TIME,
    "ramp": TIME * 0.5,
    "tiny": 1e-200 * NOISE,
    "huge": 1e200 * NOISE,
    "five samples": NOISE[:5],
    "two samples": NOISE[:2],
    "one sample": NOISE[:1],
}

pytestmark = [
    pytest.mark.parametrize("name", sorted(FEATURES)),
    pytest.mark.filterwarnings("error::RuntimeWarning"),
]


def run(name, signals):
    """The outputs, (outputs, rows), for single-channel signals of shape (rows, samples)."""
    method = FEATURES[name]
    filled = {"sampling_rate": 128.0} if "sampling_rate" in method.parameters else {}
    # With a channel axis of length 1, the same call suits features of several channels.
    result = method.load()(signals[:, np.newaxis], **filled)
    outputs = list(result.values()) if isinstance(result, dict) else [result]
    values = np.array(outputs).reshape(len(outputs), len(signals))
    assert values.dtype == np.float64
    assert not np.isinf(values).any()
    return values


def run_or_refuse(name, signals):
    try:
        return run(name, signals)
    except UnsupportedError as error:
        assert len(str(error).split()) > 3, "a refusal must give its reason"
        return None


def test_awkward_signals_give_a_number_nan_or_a_reason(name):
    for kind, signal in AWKWARD.items():
        values = run_or_refuse(name, signal[np.newaxis])
        assert values is not None or len(signal) < SAMPLES, f"refused a batch for being {kind}"


def test_rounding_noise_is_not_taken_for_signal(name):
    wobbly = run(name, AWKWARD["almost flat"][np.newaxis])
    flat = run(name, np.full((1, SAMPLES), 1000.0))
    np.testing.assert_allclose(wobbly, flat, rtol=1e-6, atol=1e-6)


def test_integers_are_read_as_their_values(name):
    counts = (np.tanh(NOISE) * 32767).astype(np.int16)[np.newaxis]  # differences overflow int16
    np.testing.assert_array_equal(run(name, counts), run(name, counts.astype(np.float64)))


def test_a_gap_spoils_its_own_row_only(name):
    signals = np.tile(np.sin(TIME / 3) + 0.02 * NOISE, (3, 1))
    signals[0, 7], signals[2, 9] = np.nan, np.inf
    values = run(name, signals)
    assert np.isnan(values[:, [0, 2]]).all()
    assert np.isfinite(values[:, 1]).any()
    np.testing.assert_allclose(values[:, 1:2], run(name, signals[1:2]), rtol=1e-6, atol=1e-9)


@settings(max_examples=6)
@given(seed=st.integers(0, 2**32), samples=st.integers(3, 200), exponent=st.integers(-6, 4))
def test_a_batch_equals_its_rows_and_is_left_as_it_was(name, seed, samples, exponent):
    noise = np.random.default_rng(seed).normal(size=(2, samples))
    signals = np.array([noise[0].cumsum(), noise[1].round()]) * 10.0**exponent
    before = signals.copy()
    batch = run_or_refuse(name, signals)
    np.testing.assert_array_equal(signals, before)
    for row in range(len(signals)):
        alone = run_or_refuse(name, signals[row : row + 1])
        assert (alone is None) == (batch is None)
        if batch is not None:
            np.testing.assert_allclose(alone[:, 0], batch[:, row], rtol=1e-6, atol=1e-12)

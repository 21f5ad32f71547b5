"""Shows whether the code that opens a model still computes what the code that saved it did."""

from collections.abc import Mapping

import numpy as np

from ictalbench.arrays import Floats
from ictalbench.detection.detector import Chain, Detector, row_probabilities
from ictalbench.errors import DataError
from ictalbench.recordings.notes import some

_ROWS = 8
#: Wide enough for single-precision sums on another processor.
_FEATURE_TOLERANCE = 0.01
_PROBABILITY_TOLERANCE = 1e-4


def expected_values(detector: Detector) -> dict[str, Floats]:
    """The features of a fixed signal, and the probabilities of fixed rows of features."""
    features = _probe_features(detector.chain)
    scaler = detector.learner.scaler
    # Around the training mean, where probabilities are not saturated.
    scaled = 2 * _noise((_ROWS, len(scaler.kept))) * scaler.spread + scaler.centre
    rows = np.full((_ROWS, len(features)), np.nan)
    rows[:, scaler.kept] = np.exp(scaled, where=scaler.logged, out=scaled)
    probabilities = row_probabilities(detector.learner, rows)
    return {"features": features, "rows": rows, "probabilities": probabilities}


def check(detector: Detector, expected: Mapping[str, Floats]) -> None:
    """Raise where this installation would give other scores than the one that saved the model."""
    chain = detector.chain
    advice = "Open it with the versions in its provenance, or train it again."
    found = row_probabilities(detector.learner, expected["rows"])
    if found.shape != (len(expected["rows"]), len(chain.classes)) or not np.allclose(
        found, expected["probabilities"], rtol=0, atol=_PROBABILITY_TOLERANCE, equal_nan=True
    ):
        raise DataError(
            f"its classifier no longer gives the scores that it was saved with. {advice}"
        )
    scaler = detector.learner.scaler
    now, then = (_probe_features(chain)[scaler.kept], expected["features"][scaler.kept])
    floor = np.where(scaler.logged, 0, _FEATURE_TOLERANCE * np.abs(scaler.spread))
    differs = ~np.isclose(now, then, rtol=_FEATURE_TOLERANCE, atol=floor, equal_nan=True)
    # Among many columns, rounding may tip the odd count or peak.
    if differs.sum() > len(differs) // 50:
        names = some((chain.columns[at] for at in scaler.kept[differs]), 3)
        raise DataError(f"its features are no longer computed as they were: {names}. {advice}")


def _probe_features(chain: Chain) -> Floats:
    shape = (len(chain.channels), chain.window)
    seconds = np.arange(chain.window) / chain.sampling_rate
    hertz = 3 + np.arange(shape[0])[:, np.newaxis] % 7 * 1.3
    noise = _noise(shape)
    signal = 30 * np.sin(2 * np.pi * hertz * seconds) + 20 * noise + 5 * noise.cumsum(axis=1)
    columns = chain.features(signal[np.newaxis])
    return np.array([columns[name][0] if name in columns else np.nan for name in chain.columns])


def _noise(shape: tuple[int, int]) -> Floats:
    """Uniform in [-0.5, 0.5). NumPy promises that this generator's numbers never change."""
    return np.random.RandomState(0).random_sample(shape) - 0.5

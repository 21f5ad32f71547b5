"""Shows whether the code that opens a model still computes what the code that saved it did."""

from collections.abc import Mapping, Sequence

import numpy as np

from ictalbench.arrays import Floats
from ictalbench.chain.scaling import Scaler
from ictalbench.detection.detector import Chain, Detector, last_row, row_probabilities
from ictalbench.detection.model_file.estimators import follows_a_library
from ictalbench.detection.model_file.shapes import require
from ictalbench.detection.model_file.versions import LibraryError, version_advice
from ictalbench.errors import DataError
from ictalbench.recordings.notes import some

_ROWS, _WINDOWS = 8, 4
#: Wide enough for single-precision sums on another processor.
_FEATURE_TOLERANCE = 0.01
_PROBABILITY_TOLERANCE = 1e-4
#: On raw samples the classifier computes the features too.
_RAW_PROBABILITY_TOLERANCE = 0.01


def expected_values(detector: Detector) -> dict[str, Floats]:
    """The features of a fixed signal, and the probabilities of fixed rows of features."""
    chain, scaler = detector.chain, detector.learner.scaler
    if scaler is None:
        return {"probabilities": row_probabilities(detector.learner, _raw_rows(chain))}
    _, features = _probe_row(chain)
    # Around the training mean, where probabilities are not saturated.
    scaled = 2 * _noise((_ROWS, len(scaler.kept))) * scaler.spread + scaler.centre
    rows = np.full((_ROWS, len(features)), np.nan)
    rows[:, scaler.kept] = np.exp(scaled, where=scaler.logged, out=scaled)
    probabilities = row_probabilities(detector.learner, rows)
    return {"features": features, "rows": rows, "probabilities": probabilities}


def check(detector: Detector, expected: Mapping[str, Floats]) -> None:
    """Raise where this installation would give other scores than the one that saved the model."""
    scaler, probabilities = detector.learner.scaler, expected["probabilities"]
    with np.errstate(all="ignore"):  # damaged numbers overflow, and then fail the comparison
        if scaler is None:
            rows = _raw_rows(detector.chain)
            _check_classifier(detector, rows, probabilities, _RAW_PROBABILITY_TOLERANCE)
            return
        rows, features = expected["rows"], expected["features"]
        require(rows.shape == (_ROWS, *features.shape), "its rows to check have another shape")
        _check_classifier(detector, rows, probabilities, _PROBABILITY_TOLERANCE)
        _check_features(detector, scaler, features)


def _check_classifier(detector: Detector, rows: Floats, then: Floats, tolerance: float) -> None:
    is_foreign = follows_a_library(detector.learner.estimator, detector.chain.cell.classifier)
    try:
        now = row_probabilities(detector.learner, rows)
    except Exception as error:
        if is_foreign:
            raise LibraryError(error) from error
        raise
    require(now.shape == then.shape, "it has scores for other classes than it names")
    if not np.allclose(now, then, rtol=0, atol=tolerance, equal_nan=True):
        advice = _advice(detector, ["scikit-learn"] * is_foreign)
        raise DataError(
            f"its classifier no longer gives the scores that it was saved with. {advice}"
        )


def _check_features(detector: Detector, scaler: Scaler, expected: Floats) -> None:
    columns, found = _probe_row(detector.chain)
    require(found.shape == expected.shape, "it has values for other features than it names")
    now, then = found[scaler.kept], expected[scaler.kept]
    floor = np.where(scaler.logged, 0, _FEATURE_TOLERANCE * np.abs(scaler.spread))
    differs = ~np.isclose(now, then, rtol=_FEATURE_TOLERANCE, atol=floor, equal_nan=True)
    # Among many columns, rounding may tip the odd count or peak.
    if differs.sum() > len(differs) // 50:
        names = some((columns[at] for at in scaler.kept[differs]), 3)
        advice = _advice(detector, ["numpy", "scipy"])
        raise DataError(f"its features are no longer computed as they were: {names}. {advice}")


def _advice(detector: Detector, libraries: list[str]) -> str:
    advice = version_advice(detector.provenance, ["ictalbench", *libraries])
    return advice or "It is damaged, or a method's code has changed. Copy or train it again."


def _probe_row(chain: Chain) -> tuple[Sequence[str], Floats]:
    """A relative row needs earlier windows for its background."""
    return last_row(chain, _probe_windows(chain, _WINDOWS if chain.relative else 1))


def _raw_rows(chain: Chain) -> Floats:
    return chain.rows(_probe_windows(chain, _WINDOWS))


def _probe_windows(chain: Chain, count: int) -> Floats:
    """Each is louder and quicker than the one before. Stored models depend on every value."""
    noise = _noise((count, len(chain.channels), chain.window))
    number = np.arange(count)[:, np.newaxis, np.newaxis]
    seconds = np.arange(chain.window) / chain.sampling_rate
    hertz = 3 + np.arange(len(chain.channels))[:, np.newaxis] % 7 * 1.3 + number
    signal = 30 * np.sin(2 * np.pi * hertz * seconds) + 20 * noise + 5 * noise.cumsum(axis=-1)
    return signal * (1 + number / 2)


def _noise(shape: tuple[int, ...]) -> Floats:
    """Uniform in [-0.5, 0.5). NumPy promises that this generator's numbers never change."""
    return np.random.RandomState(0).random_sample(shape) - 0.5

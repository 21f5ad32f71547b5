"""Stored models under this installation. If a test fails, mend the code: no fixture is remade.

CI also runs this file under the lowest and the newest scikit-learn.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from ictalbench.detection import detect, load_detector, save_detector

FIXTURES = Path(__file__).parent / "fixtures"
CASES = {
    f"{path.parent.name}/{case['model']}": case
    for path in sorted(FIXTURES.glob("format-*/expected.jsonl"))
    for case in map(json.loads, path.read_text().splitlines())
}


@pytest.mark.parametrize("name", CASES)
def test_a_stored_model_gives_what_it_gave_when_it_was_saved(name, tmp_path):
    stored = load_detector(FIXTURES / f"{name}.model")
    assert save_detector(stored, tmp_path / "again") == []
    for detector in (stored, load_detector(tmp_path / "again")):
        found = detect(detector, FIXTURES / "recording.edf")
        assert [[own.onset, own.duration] for own in found.seizures] == CASES[name]["events"]
        # Single-precision features round differently on other processors.
        tolerance = 0.005 if detector.chain.cell.selection.relative else 1e-5
        expected = CASES[name]["probabilities"]
        np.testing.assert_allclose(found.probabilities, expected, rtol=0, atol=tolerance)

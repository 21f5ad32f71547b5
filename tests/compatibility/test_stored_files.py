"""What users stored with a release still opens. Never make these files again: add a new folder."""

from pathlib import Path

import numpy as np
import pytest

from ictalbench.config.project import load_project
from ictalbench.storage.features import FeatureTable
from ictalbench.storage.parquet import read_parquet
from ictalbench.storage.predictions import read_predictions

pytestmark = pytest.mark.parametrize("folder", sorted(Path(__file__).parent.glob("format-*")))


def test_the_config(folder, monkeypatch):
    monkeypatch.chdir(folder)
    [study] = load_project().selected
    assert (study.name, len(list(study.experiments[0].cells()))) == ("small", 3)


def test_the_feature_table(folder):
    table = FeatureTable([read_parquet(folder / "features.parquet")])
    assert table.feature_names == ["variance", "skewness", "kurtosis"]
    matrix = table.usable_matrix(["imf1", "imf2"])
    values = matrix.values(list(matrix.columns))
    assert values.shape == (48 * 2, 6)
    assert np.isfinite(values).all()


def test_the_predictions_and_their_scores(folder):
    scores = read_parquet(folder / "scores.parquet")[0].to_pandas().query("experiment == 'grid'")
    accuracies = {
        (account.keys["component"], account.keys["protocol"]): np.mean(own.true == own.predicted)
        for account, own in read_predictions(folder / "predictions.parquet")
    }
    assert len(accuracies) == 6
    assert accuracies == pytest.approx(
        scores.set_index(["component", "protocol"]).accuracy.to_dict()
    )

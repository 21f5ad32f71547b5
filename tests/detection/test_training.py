import numpy as np
import pytest

from ictalbench.chain.spec import Cell, Classifier, Extraction, FeatureSet, Selection
from ictalbench.detection import detect, load_detector, save_detector, train_detector
from ictalbench.detection.training.fitting import TrainingRows, choose_threshold, places, plan_chain
from ictalbench.errors import ConfigError, DataError

STUDY = """
feature_sets:
  pairs: {features: [variance, line_length, kurtosis], combinations: 2}
experiments:
  grid:
    filter: eeg_band
    crop: {seconds: 4}
    window: {seconds: 2}
    components: {emd: [imf1, imf2, all]}
    feature_sets: [moments, pairs]
    classifiers: [logistic_regression, svm]
    tasks: [{name: fits, classes: {calm: [healthy, interictal], fit: ictal}}]
"""
SMALL = {"subjects": 3, "segments_per_class": 4, "seconds": 6, "sampling_rate": 128}


@pytest.fixture
def study(tmp_path):
    (tmp_path / "own.yaml").write_text(STUDY)
    return str(tmp_path / "own.yaml")


def test_any_cell_of_a_study_becomes_a_model(study, simulate, tmp_path):
    names = {"component": "all", "feature_set": "pairs[variance+kurtosis]", "classifier": "svm"}
    trained = train_detector("synthetic", study=study, **names, **SMALL)
    save_detector(trained, tmp_path / "model")
    loaded = load_detector(tmp_path / "model")
    chain = loaded.chain
    assert chain.columns[:5] == (*(f"imf{n}:variance" for n in range(1, 5)), "imf1:kurtosis")
    assert (chain.window, chain.cell.extraction.preparation.filter.high) == (512, 40)
    assert loaded.provenance["segments"] == {"calm": 24, "fit": 12}
    found = detect(loaded, simulate(80, [(32, 24)], subject=1)[0], sampling_rate=128)
    assert [(s.onset, s.end) for s in found.seizures] == [pytest.approx((32, 56), abs=4)]


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ({"classifier": "svm"}, "6 cells.*\n  --component: imf1, imf2, all\n  --feature-set: mom"),
        ({"classifier": "svn"}, "nearest valid name is 'svm'"),
        ({"component": "imf1", "feature_set": "pairs", "classifier": "svm"}, "Name one"),
    ],
)
def test_names_that_do_not_pick_one_cell_are_explained(study, names, message):
    with pytest.raises(ConfigError, match=message):
        train_detector("synthetic", study=study, **names)


def test_an_excluded_subject_leaves_no_trace():
    def train(**keywords):
        return train_detector("synthetic", feature_set="moments", **SMALL | keywords)

    without, never = train(exclude_subjects=["sim03"]), train(subjects=2)
    assert without.provenance["subjects"] == ["sim01", "sim02"]
    assert without.provenance["digest"] == never.provenance["digest"]
    rows = np.random.default_rng(0).normal(1, 1, (5, 3))
    np.testing.assert_array_equal(*(own.learner.class_scores(rows) for own in (without, never)))
    with pytest.raises(DataError, match="has no subject 'sim3'"):
        train(exclude_subjects=["sim3"])


def test_data_of_one_class_are_refused(tmp_path, simulate, write_edf):
    with pytest.raises(DataError, match=r"no detector can be trained.*two classes are needed"):
        train_detector(write_edf(tmp_path / "calm.edf", simulate(20)))


def test_the_threshold_rises_above_what_background_reaches_in_unseen_groups():
    classifier = Classifier(name="tree", target="sklearn.tree:DecisionTreeClassifier")
    extraction = Extraction(feature_set=FeatureSet(name="x", features=()))
    names = {"component": "signal", "parts": ("signal",), "selection": Selection(name="x")}
    cell = Cell(extraction=extraction, classifier=classifier, **names)
    chain = plan_chain(cell, 100, ["C3"], [500], ["x"], ["background", "seizure"])

    def threshold(runs, count=12):
        """Each recording has 400 s of quiet background around each run of (feature, class)."""
        pattern = np.array([row for run in runs for row in [(0, 0)] * 40 + run] + [(0, 0)] * 40)
        ids = [f"{n}.edf#{at:05d}" for n in range(count) for at in range(len(pattern))]
        recordings, positions = places(ids, [id_[:-6] for id_ in ids])
        features, classes = np.tile(pattern, (count, 1)).T
        rows = TrainingRows(features[:, None] * 1.0, classes, recordings, recordings, positions)
        return choose_threshold(chain, rows, 0)

    seizure = [(2, 1)] * 8
    # Of the windows with the feature 1, three in four are seizures, and the rest an artefact.
    assert threshold([seizure + [(1, 1)] * 12, [(1, 0)] * 4]) > 0.75
    assert threshold([seizure, [(1, 1)] * 12, [(1, 1)] * 12, [(1, 0)] * 8]) < 0.75
    assert threshold([seizure], count=9) is None

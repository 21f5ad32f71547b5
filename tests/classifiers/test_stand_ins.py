import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import LogisticRegression
from sklearn.mixture import GaussianMixture
from sklearn.neighbors import KNeighborsClassifier

from ictalbench.classifiers.mixture import GaussianMixtureClassifier
from ictalbench.classifiers.stand_ins import stand_in

LOGISTIC = "sklearn.linear_model:LogisticRegression"
NEIGHBOURS = "sklearn.neighbors:KNeighborsClassifier"
problems = {
    "seed": st.integers(0, 2**31),
    "classes": st.integers(2, 5),
    "features": st.sampled_from([1, 3, 14, 40]),
}


def problem(seed, classes, features):
    random = np.random.default_rng(seed)
    labels = 2 * (random.integers(0, classes + 1, 150) % classes)
    rows = random.normal(size=(200, features))
    rows[:150] += random.normal(size=(2 * classes, features))[labels] / 2
    return rows[:150], labels, rows[150:]


def assert_alike(ours, theirs, rows, labels, new):
    ours.fit(rows, labels), theirs.fit(rows, labels)
    np.testing.assert_array_equal(ours.predict(new), theirs.predict(new))
    np.testing.assert_allclose(ours.predict_proba(new), theirs.predict_proba(new), atol=1e-7)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@given(
    **problems,
    settings=st.sampled_from(
        [{}, {"class_weight": "balanced", "max_iter": 300}, {"C": 0.03}, {"max_iter": 4}]
    ),
)
def test_logistic_regression_is_that_of_scikit_learn(seed, classes, features, settings):
    rows, labels, new = problem(seed, classes, features)
    ours = stand_in(LOGISTIC, settings, labels)
    assert_alike(ours, LogisticRegression(**settings), rows, labels, new)


@given(**problems, count=st.integers(1, 6), digits=st.sampled_from([0, 9]))
def test_neighbours_are_those_of_scikit_learn_even_in_ties(seed, classes, features, count, digits):
    rows, labels, new = problem(seed, classes, features)
    ours = stand_in(NEIGHBOURS, {"n_neighbors": count}, labels)
    assert_alike(ours, KNeighborsClassifier(count), rows.round(digits), labels, new.round(digits))


@pytest.mark.parametrize(
    ("target", "settings"),
    [
        (LOGISTIC, {"solver": "liblinear"}),
        (LOGISTIC, {"C": -1}),
        (LOGISTIC, {"class_weight": {0: 2}}),
        (NEIGHBOURS, {"weights": "distance"}),
        (NEIGHBOURS, {"n_neighbors": 20}),
        ("sklearn.svm:SVC", {}),
    ],
)
def test_other_settings_are_left_to_scikit_learn(target, settings):
    assert stand_in(target, settings, np.arange(20) % 2) is None


@pytest.mark.parametrize("covariance", ["full", "diag"])
@pytest.mark.parametrize("components", [1, 4])
def test_the_mixtures_are_those_of_scikit_learn(covariance, components):
    rows, labels, new = problem(0, 3, 3)
    ours = GaussianMixtureClassifier(components, covariance=covariance, random_state=1)
    theirs = GaussianMixture(
        components, covariance_type=covariance, random_state=np.random.RandomState(1)
    )
    joint = np.column_stack(
        [
            np.exp(theirs.fit(rows[labels == label]).score_samples(new)) * (labels == label).mean()
            for label in (0, 2, 4)
        ]
    )
    expected = joint / joint.sum(axis=1, keepdims=True)
    np.testing.assert_allclose(ours.fit(rows, labels).predict_proba(new), expected, atol=1e-8)

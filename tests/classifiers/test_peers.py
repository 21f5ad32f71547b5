"""Each test skips where its peer's library is absent, unless ICTALBENCH_REQUIRE_PEERS is set."""

import importlib.util
import os
import subprocess
import sys

import numpy as np
import pytest
from sklearn.base import clone

from ictalbench.classifiers import EEGNet, MiniRocket, TangentSpaceClassifier
from ictalbench.errors import ConfigError, UnsupportedError

PEERS = {
    "aeon": MiniRocket(168, random_state=0),
    "pyriemann": TangentSpaceClassifier(random_state=0),
    "braindecode": EEGNet(12, batch_size=12, learning_rate=0.02, sampling_rate=32, random_state=0),
}

pytestmark = pytest.mark.xdist_group("peers")  # their imports are slow


def require(library):
    if not (os.environ.get("ICTALBENCH_REQUIRE_PEERS") or importlib.util.find_spec(library)):
        pytest.skip(f"{library} is not installed")


def segments(seed, classes=2):
    """Four channels of noise in µV. Two neighbours share a rhythm, whose place is the class."""
    random = np.random.default_rng(seed)
    codes = np.arange(24 * classes) % classes
    signals = random.normal(size=(len(codes), 4, 64))
    for signal, code in zip(signals, codes, strict=True):
        signal[code : code + 2] += 3 * np.sin(np.arange(64) * (0.4 + code) + random.uniform(0, 7))
    return 20 * signals + 500, np.array(["calm", "ictal", "other"])[codes]


def scores(model, signals):
    is_margin = isinstance(model, MiniRocket)
    return model.decision_function(signals) if is_margin else model.predict_proba(signals)


@pytest.fixture(scope="module", params=PEERS)
def fitted(request):
    require(request.param)
    return clone(PEERS[request.param]).fit(*segments(0))


def test_it_learns_two_classes_and_three(fitted):
    assert fitted.score(*segments(1)) > 0.9
    assert clone(fitted).fit(*segments(0, 3)).score(*segments(1, 3)) > 0.9


def test_the_seed_alone_decides_and_the_global_generator_is_untouched(fitted):
    np.random.seed(5)  # noqa: NPY002
    again, new = clone(fitted).fit(*segments(0)), segments(1)[0]
    np.testing.assert_array_equal(scores(again, new), scores(fitted, new))
    assert np.random.random() == np.random.RandomState(5).random()  # noqa: NPY002


def test_a_segment_is_scored_alone_and_left_as_it_was(fitted):
    new = segments(1)[0]
    new[5:] *= 100
    before = new.copy()
    np.testing.assert_allclose(scores(fitted, new)[:1], scores(fitted, new[:1]), atol=1e-5)
    np.testing.assert_array_equal(new, before)


def test_its_settings_and_plain_arrays_are_the_whole_model(fitted):
    copy, new = clone(fitted), segments(1)[0]
    for name, value in vars(fitted).items():
        if name.endswith("_"):
            assert np.asarray(value).dtype != object
            setattr(copy, name, np.array(value) if np.ndim(value) else value)
    np.testing.assert_array_equal(scores(copy, new), scores(fitted, new))


def test_missing_and_flat_channels(fitted):
    new, labels = segments(1)
    new[:, 3] = np.nan
    assert fitted.score(new, labels) > 0.8
    new[0], new[1, :3], new[2, 0] = np.nan, 7.0, 1e-12 * np.sin(np.arange(64))
    assert np.isfinite(scores(fitted, new)).all()
    without = clone(fitted).fit(new, labels)
    assert without.used_.tolist() == [True, True, True, False]
    assert without.score(*segments(2)) > 0.8


@pytest.mark.parametrize("library", PEERS)
def test_input_that_cannot_be_used_is_refused_with_the_reason(library):
    signals, labels = segments(0)
    for reason, bad in {
        "one shape": [signals[0, :, :50], *signals[1:]],
        "no feature set": signals[:, 0],
        "at least": signals[..., :1],
        "flat or missing": signals * np.nan,
    }.items():
        with pytest.raises(UnsupportedError, match=reason):
            clone(PEERS[library]).fit(bad, labels)


def test_another_shape_than_in_training_is_refused(fitted):
    with pytest.raises(UnsupportedError, match="4 channels × 64 samples, and got 3 × 64"):
        fitted.predict(segments(1)[0][:, :3])


def test_a_tangent_space_needs_two_channels():
    signals, labels = segments(0)
    with pytest.raises(UnsupportedError, match="one channel"):
        TangentSpaceClassifier().fit(signals[:, :1], labels)


def test_minirocket_is_the_classifier_of_aeon():
    require("aeon")
    from aeon.classification.convolution_based import MiniRocketClassifier

    (signals, labels), new = segments(0), segments(1)[0]
    ours = clone(PEERS["aeon"]).fit(signals, labels)
    theirs = MiniRocketClassifier(168, random_state=ours.seed_)
    signals, centred = ((x - x.mean(axis=2, keepdims=True)) / ours.scale_ for x in (signals, new))
    expected = theirs.fit(signals, labels).pipeline_.decision_function(centred)
    np.testing.assert_allclose(2 * ours.decision_function(new), expected, atol=0.01)


def test_the_tangent_space_is_the_pipeline_of_pyriemann():
    require("pyriemann")
    from pyriemann.estimation import Covariances
    from pyriemann.tangentspace import TangentSpace
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline

    theirs = make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression())
    ours, new = TangentSpaceClassifier().fit(*segments(0)), segments(1)[0]
    expected = theirs.fit(*segments(0)).predict_proba(new)
    np.testing.assert_allclose(ours.predict_proba(new), expected, atol=1e-4)


@pytest.mark.parametrize(
    ("library", "extra"),
    [("aeon", "minirocket"), ("pyriemann", "tangent-space"), ("torch", "eegnet")],
)
def test_without_its_library_the_message_gives_the_command(library, extra, monkeypatch):
    for name in [library, *(name for name in sys.modules if name.startswith(f"{library}."))]:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ConfigError, match=rf"pip install '\.\[{extra}\]'"):
        clone(PEERS.get(library, PEERS["braindecode"])).fit(*segments(0))


def test_no_library_is_imported_until_it_is_used():
    code = (
        "from ictalbench.classifiers import EEGNet, MiniRocket, TangentSpaceClassifier\n"
        "import sys\n"
        "assert not {'aeon', 'pyriemann', 'braindecode', 'torch'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], check=True)

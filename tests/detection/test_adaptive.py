"""The detector that judges a recording against its own background."""

from pathlib import Path

import numpy as np
import pytest

from ictalbench.classifiers.adaptive import AdaptiveClassifier
from ictalbench.datasets.known.synthetic import channel_names, simulate_recording
from ictalbench.detection import (
    DetectorStream,
    detect,
    load_detector,
    save_detector,
    train_detector,
)
from ictalbench.detection.training.false_alarms import threshold_for
from ictalbench.errors import ConfigError, DataError
from ictalbench.features import adaptive_features

RATE = 128


@pytest.fixture(scope="module")
def adaptive(ward, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "adaptive.model"
    save_detector(train_detector(ward), path)
    return load_detector(path)


@pytest.fixture(scope="module")
def calm(simulate):
    return simulate(300)


def spans(detector, signal, **keywords):
    found = detect(detector, signal, sampling_rate=RATE, **keywords)
    return [(seizure.onset, seizure.end) for seizure in found.seizures]


def test_a_tone_gives_its_amplitude_whatever_the_rate_hum_and_drift():
    def level(rate, dirt):
        time = np.arange(5 * rate) / rate
        noise = dirt * (np.sin(2 * np.pi * 50.1 * time + 1) + 20 * time + 1000)
        x = 30 * np.sin(2 * np.pi * 5.7 * time) + noise
        return np.exp(adaptive_features(x[np.newaxis], sampling_rate=rate)["theta_level@1"])

    assert [level(160, 0), level(256, 200), level(1000, 200)] == pytest.approx([30] * 3, rel=0.03)


def test_a_stronger_sign_of_a_seizure_never_lowers_the_score():
    random = np.random.default_rng(0)
    classes = np.arange(200) % 2
    rows = random.normal(size=(200, 6)) + np.outer(classes, [2, 1, -1, 1, 0, -1])
    for labels, seizure in ((classes, 1), (1 - classes, 0)):
        model = AdaptiveClassifier().fit(rows, labels)
        raised = model.predict_proba(0.1 + np.eye(6))[:, seizure]
        plain = model.predict_proba(np.full((1, 6), 0.1))[0, seizure]
        assert raised[0] > plain + 0.1
        assert (raised >= plain - 1e-12).all()


def test_it_is_the_default_for_recordings_and_works_on_loose_segments(adaptive, ward):
    assert (adaptive.provenance["method"], adaptive.chain.relative) == ("adaptive", True)
    assert not train_detector(ward, feature_set="moments").chain.relative
    loose = train_detector(
        "synthetic", method="adaptive", subjects=3, seconds=5, sampling_rate=RATE
    )
    assert "only measures that ignore gain" in loose.provenance["notes"][-1]
    signal = simulate_recording(5, [(0, 5)], channels=1, sampling_rate=RATE, subject=7)
    assert detect(loose, signal, sampling_rate=RATE).class_probabilities["ictal"] > 0.5


def test_gain_and_the_size_of_blocks_change_nothing(adaptive, simulate):
    signal = simulate(200, [(100, 40)])
    whole = detect(adaptive, signal, sampling_rate=RATE)
    assert [(s.onset, s.end) for s in whole.seizures] == [(100, 140)]
    for gain in (0.1, 10, 1e-6):
        scaled = detect(adaptive, gain * signal, sampling_rate=RATE)
        np.testing.assert_allclose(scaled.probabilities, whole.probabilities, atol=1e-5)
    stream, found = DetectorStream(adaptive), []
    for block in np.array_split(signal, 77, axis=1):
        found += stream.feed(block)
    assert found + stream.finish() == whole.seizures


@pytest.mark.parametrize("seconds", [40, 300])
def test_a_recording_that_begins_in_a_seizure_is_marked_from_its_start(adaptive, simulate, seconds):
    signal = simulate(seconds, [(0, 40)])
    whole = detect(adaptive, signal, sampling_rate=RATE)
    assert [(s.onset, s.end) for s in whole.seizures] == [(0, pytest.approx(40, abs=5))]
    stream, found = DetectorStream(adaptive), []
    for block in np.array_split(signal, 77, axis=1):
        found += stream.feed(block)
    assert found + stream.finish() == whole.seizures


def test_a_start_that_a_seizure_rises_above_is_taken_for_background(adaptive, simulate):
    signal = simulate(60, [(0, 60)])
    signal[:, 30 * RATE :] += 3 * simulate(30, [(0, 30)], subject=2)
    found = detect(adaptive, signal, sampling_rate=RATE)
    assert np.isnan(found.probabilities[:, -1]).tolist() == [True] * 2 + [False] * 10
    assert found.seizures[0].onset >= 10
    assert found.seizures[-1].end == 60
    [warning] = found.warnings
    assert "taken for its background" in warning


@pytest.mark.parametrize("onset", [10, 30])
def test_a_seizure_of_ten_minutes_is_one_event_to_its_end(adaptive, simulate, onset):
    assert spans(adaptive, simulate(700, [(onset, 600)])) == [(onset, onset + 600)]


@pytest.mark.parametrize("gain", [0.1, 3, 10])
def test_it_recovers_from_a_change_of_gain(adaptive, simulate, gain):
    signal = simulate(400, [(300, 30)])
    signal[:, 152 * RATE :] *= gain
    found = detect(adaptive, signal, sampling_rate=RATE)
    assert [(s.onset, s.end) for s in found.seizures if s.end > 220] == [(300, 330)]
    assert "even change" in found.notes[-1]


@pytest.mark.parametrize("noise", [0, 2000])
def test_an_electrode_that_comes_off_neither_alarms_nor_hides_a_seizure(adaptive, noise):
    signal = simulate_recording(300, [(200, 30)], channels=10, sampling_rate=RATE, subject=8)
    signal[3, 100 * RATE :] = np.random.default_rng(0).normal(0, noise, 200 * RATE)
    pooled = adaptive.chain.model_copy(update={"own_channels": True})
    assert spans(type(adaptive)(pooled, adaptive.learner), signal, channels=channel_names(10)) == [
        (200, 230)
    ]


def test_a_baseline_serves_as_if_it_had_come_before(call, adaptive, calm, simulate, write_edf):
    clip = simulate(20, [(0, 20)], seed=1)
    joined = detect(adaptive, np.hstack([calm, clip]), sampling_rate=RATE)
    given = detect(adaptive, clip, sampling_rate=RATE, baseline=calm)
    np.testing.assert_array_equal(given.probabilities, joined.probabilities[-4:])

    save_detector(adaptive, "m")
    words = ["detect", write_edf(Path("clip.edf"), clip), "--model", "m"]
    assert "no earlier background" in call(*words).stderr
    backwards = write_edf(Path("calm.edf"), calm[::-1], labels=channel_names(4)[::-1])
    shown = call(*words, "--baseline", backwards)
    assert "background" not in shown.stderr
    assert "0.00\t20.00\tsz" in shown.stdout
    for signal, message in ((calm[:, : 7 * RATE], "at least 10 s"), (calm[:3], "lacks")):
        with pytest.raises(DataError, match=rf"bad\.edf: .*{message}"):
            call(*words, "--baseline", write_edf(Path("bad.edf"), signal))
    with pytest.raises(ConfigError, match="would replace an input"):
        call(*words, "--baseline", backwards, "-o", backwards)


def test_a_model_with_no_background_refuses_a_baseline(detector, calm):
    with pytest.raises(DataError, match="takes no baseline"):
        detect(detector, calm, sampling_rate=RATE, baseline=calm)


def test_no_window_or_event_spans_a_gap_and_the_background_outlasts_it(adaptive, simulate):
    signal = simulate(120, [(62, 58)])
    stream = DetectorStream(adaptive)
    found = stream.feed(signal[:, : 92 * RATE]) + stream.skip(1000)
    found += stream.feed(signal[:, 92 * RATE : 94 * RATE]) + stream.skip(6)
    found += stream.feed(signal[:, 94 * RATE :]) + stream.finish()
    assert [(s.onset, s.end) for s in found] == [(pytest.approx(62, abs=3), 92), (1100, 1126)]
    assert "first 10 s" in stream.notes[0]
    assert "shorter than a window" in stream.warnings[0]


def test_the_time_of_an_alarm_is_when_a_stream_raises_it(adaptive, simulate):
    signal = simulate(120, [(61, 40)])
    found, stream = detect(adaptive, signal, sampling_rate=RATE), DetectorStream(adaptive)
    for block in np.split(signal, 120, axis=1):
        stream.feed(block)
        if stream.ongoing:
            break
    assert found.tracks[0].alarms(adaptive.chain.rule) == [(found.seizures[0], stream.seconds)]


def test_the_threshold_is_the_lowest_from_which_on_the_rate_is_kept():
    def chosen(rates, per_day, days=1):
        rows = [
            {"threshold": threshold, "false_alarms_per_day": rate, "total_seconds": days * 86_400}
            for threshold, rate in zip((0.2, 0.4, 0.7, 0.9), rates, strict=True)
        ]
        threshold, warnings = threshold_for(rows, per_day, 0.6)
        return threshold, len(warnings)

    assert chosen([1, 30, 2, 0], 2) == (0.7, 0)
    assert chosen([9, 0, 0, 0], 2) == (0.4, 0)
    assert chosen([9, 0, 0, 0], 2, days=0.1) == (0.6, 1)
    assert chosen([9, 9, 9, 9], 2) == (0.9, 1)


def test_seizure_free_data_set_the_threshold_and_are_not_trained_on(
    call, adaptive, ward, calm, simulate, write_edf
):
    # An artefact that looks partly like a seizure.
    signal = calm + 0.6 * simulate(300, [(200, 30)], seed=3)
    write_edf(Path("calm/a.edf"), signal)
    shown = call("train", ward, "-o", "m", "--seizure-free", "calm", "--threshold", 0.2)
    assert "288.0  <- taken" in shown.stdout
    shown = call("train", ward, "-o", "m", "--seizure-free", "calm")
    assert "cannot show a rate of 1 a day" in shown.stderr
    strict = load_detector("m")
    assert strict.threshold > adaptive.threshold
    assert spans(adaptive, signal)
    assert not spans(strict, signal)
    found = (detect(own, signal, sampling_rate=RATE).probabilities for own in (strict, adaptive))
    np.testing.assert_array_equal(*found)
    with pytest.raises(DataError, match="declared seizure-free"):
        train_detector(ward, seizure_free=ward)


def test_trained_on_siena_it_finds_another_hospitals_seizures_and_spares_volunteers(data_folder):
    detector = train_detector("siena")
    for path in sorted(data_folder.glob("chbmit/sub-01/**/*.edf"))[:4]:
        assert detect(detector, path).seizures[0].onset == pytest.approx(12.5, abs=2.5)
    for path in sorted(data_folder.glob("eegmmidb/S00[159]/*.edf")):
        assert not detect(detector, path).seizures

import tracemalloc

import numpy as np
import pytest

from ictalbench.detection import DetectorStream, detect, train_detector
from ictalbench.detection.streaming import scan as recordings
from ictalbench.detection.streaming.windowing import Windower
from ictalbench.errors import DataError
from ictalbench.recordings.resample import rate_ratio, read_resampled

SEIZURES = [(31.0, 24.0), (100.0, 22.5)]


def spans(seizures):
    return np.array([(seizure.onset, seizure.duration) for seizure in seizures])


@pytest.fixture(scope="module")
def signal(simulate):
    return simulate(122.5, SEIZURES)


def test_onsets_in_hours_of_recording_are_found_also_across_chunks(
    detector, simulate, write_edf, tmp_path
):
    chunk = recordings.CHUNK_VALUES // 4 / 128
    seizures = [(400.7, 30), (chunk - 12, 25), (2 * chunk + 0.5, 60), (3 * chunk - 40, 40.2)]
    seizures += [(4 * chunk - 2, 200), (10770, 30)]
    found = detect(detector, write_edf(tmp_path / "long.edf", simulate(3 * 3600, seizures)))
    np.testing.assert_allclose(spans(found.seizures), seizures, atol=10)
    assert (found.duration, found.warnings) == (10800, [])


@pytest.mark.parametrize("rate", [128, 173.61, 500])
def test_scores_and_events_do_not_depend_on_the_size_of_the_blocks(detector, simulate, rate):
    signal = simulate(122.5, SEIZURES, rate)
    whole = detect(detector, signal, sampling_rate=rate)
    np.testing.assert_allclose(spans(whole.seizures), SEIZURES, atol=10)
    uneven = np.sort(np.random.default_rng(0).integers(0, signal.shape[1], 9))
    for cuts in ([*range(1500), *range(1500, signal.shape[1], 37)], uneven):
        scores = []
        stream = DetectorStream(detector, sampling_rate=rate, on_scores=scores.append)
        found = []
        for block in np.split(signal.copy(), cuts, axis=1):
            found += stream.feed(block)
            block[:] = 0  # as a driver that reuses its buffer does
        assert found + stream.finish() == whole.seizures
        np.testing.assert_array_equal(np.vstack(scores), whole.probabilities)


@pytest.mark.parametrize("rate", [100, 173.61])
def test_overlapping_windows_are_those_of_the_whole_resampled_signal(detector, rate):
    x = np.random.default_rng(0).normal(size=(1, 5000))
    ratio = rate_ratio(128, rate)
    whole = read_resampled(lambda a, b: x[:, a:b], 5000, ratio, 0, int(5000 * ratio))
    windower = Windower(detector.chain.model_copy(update={"step": 200}), rate, 1)
    batches = [batch for block in np.split(x, 50, axis=1) for batch in windower.push(block)]
    expected = [whole[:, at : at + 640] for at in range(0, whole.shape[1] - 639, 200)]
    np.testing.assert_array_equal(np.vstack([*batches, *windower.finish()]), expected)


def test_the_alarm_is_raised_while_the_seizure_lasts(detector, signal):
    stream, alarmed = DetectorStream(detector), []
    for second in range(90):
        ended = stream.feed(signal[:, 128 * second : 128 * (second + 1)])
        if ended:
            break
        alarmed += [stream.seconds] * (stream.ongoing is not None)
    assert alarmed[0] == ended[0].onset + 15 < ended[0].end
    assert (stream.seconds, stream.ongoing) == (ended[0].end + 20, None)


def test_a_stream_holds_no_more_after_many_blocks(detector, signal):
    stream, held = DetectorStream(detector), []
    stream.feed(signal)
    tracemalloc.start()
    for _ in range(6):
        stream.feed(signal)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[-1] - held[0] < signal.nbytes / 4


def test_reordered_and_extra_channels_change_nothing(detector, signal):
    plain = detect(detector, signal, sampling_rate=128)
    labels = ["EEG P3-REF", "C3", "f3", "FP1", "O2"]
    other = detect(detector, [*signal[::-1], signal[0] ** 2], sampling_rate=128, channels=labels)
    np.testing.assert_array_equal(other.probabilities, plain.probabilities)
    assert other.warnings == plain.warnings == []


def test_a_flat_channel_is_scored_like_a_missing_one(detector, signal):
    flat = detect(detector, [*signal[:3], np.full(len(signal[0]), 7.0)], sampling_rate=128)
    missing = detect(detector, signal[:3], sampling_rate=128, channels=["Fp1", "F3", "C3"])
    np.testing.assert_array_equal(flat.probabilities, missing.probabilities)
    np.testing.assert_allclose(spans(flat.seizures), SEIZURES, atol=5)
    assert "P3 (24 of 24 windows)" in flat.warnings[-1]
    assert "without them: P3" in missing.warnings[0]


def test_a_stretch_with_no_signal_has_no_score_and_no_seizure(detector, signal):
    gap = np.where(np.arange(signal.shape[1]) < 60 * 128, np.nan, signal)
    found = detect(detector, gap, sampling_rate=128)
    assert np.isnan(found.probabilities[:, -1]).tolist() == [True] * 12 + [False] * 12
    np.testing.assert_allclose(spans(found.seizures), SEIZURES[1:], atol=5)
    assert found.warnings == [
        "12 of its 24 windows have no live channel; they have no score, and count as background."
    ]


def test_a_recording_unlike_the_training_data_gets_a_warning(detector, signal, simulate):
    def warnings(signal, rate=128, **keywords):
        return " ".join(detect(detector, signal, sampling_rate=rate, **keywords).warnings)

    assert "amplitude" in warnings(signal / 1e6)
    assert "amplitude" in warnings(signal * 30)
    assert not warnings(signal / 1e6, unit="V")
    assert "bipolar" in warnings(signal[:3] - signal[1:], channels=["Fp1-F3", "F3-C3", "C3-P3"])
    assert "nothing above 32 Hz" in warnings(signal[:, ::2], 64)
    assert "less than the model's window" in warnings(signal[:, :300])
    assert "More than half" in warnings(simulate(600, [(0, 600)]))


def test_a_model_of_one_channel_finds_a_seizure_in_one_of_several(simulate):
    single = train_detector("synthetic", seconds=5, sampling_rate=128, subjects=4)
    signal = simulate(80)
    signal[2] = simulate(80, [(30, 30)])[0]
    found = detect(single, signal, sampling_rate=128)
    np.testing.assert_allclose(spans(found.seizures), [(30, 30)], atol=5)
    assert "scored on its own" in found.warnings[0]


def test_misuse_is_refused(detector, signal):
    stream = DetectorStream(detector)
    with pytest.raises(DataError, match=r"shape \(4 channels, samples\)"):
        stream.feed(signal.T)
    assert stream.finish() == []
    with pytest.raises(DataError, match="has been finished"):
        stream.feed(signal)
    with pytest.raises(DataError, match="needs its `sampling_rate`"):
        detect(detector, signal)
    with pytest.raises(DataError, match="between 0 and 1"):
        DetectorStream(detector, threshold=50)
    with pytest.raises(DataError, match="the array: the model cannot score it"):
        detect(detector, signal[:, :5], sampling_rate=128)

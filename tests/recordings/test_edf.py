import tracemalloc
from datetime import datetime, time

import edfio
import numpy as np
import pyedflib
import pytest

from ictalbench.errors import DataError
from ictalbench.recordings.channels import canonical_label, looks_like_eeg
from ictalbench.recordings.read import open_recording


def write(path, channels, seconds=8, annotations=None, **options):
    """Write (label, rate, unit) channels, each a 5 Hz sine of amplitude 50 around 10."""
    signals = [
        edfio.EdfSignal(sine(rate, seconds), rate, label=label, physical_dimension=unit)
        for label, rate, unit in channels
    ]
    edfio.Edf(signals, annotations=annotations, **options).write(path)
    return path


def sine(rate, seconds):
    return 10 + 50 * np.sin(2 * np.pi * 5 * np.arange(round(rate * seconds)) / rate)


def patch(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new, 1))


def test_every_sample_file_matches_pyedflib(formats_folder):
    paths = [p for p in sorted(formats_folder.rglob("*.[eb]df")) if "Hypnogram" not in p.name]
    assert len(paths) > 70
    for path in paths:
        with pyedflib.EdfReader(str(path)) as other:
            labels, rates = other.getSignalLabels(), other.getSampleFrequencies()
            recording = open_recording(path)
            for label, signal in zip(recording.channels, recording.read(), strict=True):
                index = labels.index(label)
                if rates[index] != recording.sampling_rate:
                    signal = open_recording(path, channels=[label]).read()[0]
                np.testing.assert_allclose(signal, other.readSignal(index), rtol=0, atol=1e-9)
            onsets, _, texts = other.readAnnotations()
            assert [event.onset for event in recording.events] == pytest.approx(list(onsets))
            assert [event.label for event in recording.events] == list(texts)
            start = other.getStartdatetime()
            assert recording.start.replace(microsecond=0) == start.replace(microsecond=0)


def test_a_file_of_annotations_is_refused(formats_folder):
    with pytest.raises(DataError, match="annotations only"):
        open_recording(formats_folder / "edf" / "SC4001EC-Hypnogram.edf")


@pytest.mark.parametrize(
    ("label", "canonical"),
    [
        ("EEG Fp1-REF", "FP1"),
        ("eeg t3-le", "T7"),
        ("Cz-Avg", "CZ"),
        ("Fp1.", "FP1"),
        ("Fp1 - F7", "FP1-F7"),
        ("T4-T6", "T8-P8"),
        ("T8-P8-1", "T8-P8"),
        ("C3-A2", "C3-A2"),
    ],
)
def test_canonical_labels(label, canonical):
    assert canonical_label(label) == canonical
    assert looks_like_eeg(label)


@pytest.mark.parametrize("label", ["EEG EKG1-REF", "ECG2", "SpO2", "-", "1", "DC01", "LOC-ROC"])
def test_other_signals_are_not_eeg(label):
    assert not looks_like_eeg(label)


def test_eeg_is_picked_converted_and_the_rest_noted(tmp_path):
    channels = [("EEG C3", 128, "mV"), ("-", 128, "uV"), ("ECG", 512, "mV"), ("c3", 128, "uV")]
    recording = open_recording(write(tmp_path / "a.EDF", [*channels, ("O1", 128, "uV")]))
    assert (recording.channels, recording.sampling_rate) == (("EEG C3", "O1"), 128)
    np.testing.assert_allclose(recording.read() / [[1000], [1]], [sine(128, 8)] * 2, atol=0.01)
    assert all(word in " ".join(recording.notes) for word in ("-, ECG", "from mV", "used: c3"))


def test_channels_are_picked_by_label_in_the_order_asked(tmp_path):
    path = write(tmp_path / "a.edf", [("EEG T3-Ref", 64, "uV"), ("Cz", 64, "uV"), ("HR", 1, "bpm")])
    assert open_recording(path, channels=["cz", "T7"]).channels == ("Cz", "EEG T3-Ref")
    with pytest.raises(DataError, match=r"has no channel O1\. It has EEG T3-Ref"):
        open_recording(path, channels=["O1"])
    with pytest.raises(DataError, match="no voltage"):
        open_recording(path, channels=["HR"])


@pytest.mark.parametrize("rate", [None, 100, 173.61])
def test_resampled_reads_are_right_and_ignore_chunk_boundaries(tmp_path, rate):
    path = write(tmp_path / "a.edf", [("C3", 256, "uV"), ("C4", 200, "uV"), ("Cz", 64, "uV")])
    recording = open_recording(path, sampling_rate=rate)
    whole = recording.read()
    assert recording.sampling_rate == (rate or 256)
    assert recording.duration == pytest.approx(8, abs=0.01)
    expected = sine(recording.sampling_rate, 8)[100:700]
    np.testing.assert_allclose(whole[:, 100:700], [expected] * 3, atol=0.05)
    pieces = [recording.read(start, start + 97) for start in range(0, recording.n_samples, 97)]
    np.testing.assert_array_equal(np.hstack(pieces), whole)


def test_a_short_read_of_a_long_file_takes_little_memory(tmp_path):
    path = write(tmp_path / "a.edf", [("C3", 256, "uV")], seconds=7200)
    tracemalloc.start()
    open_recording(path).read(1_000_000, 1_001_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < path.stat().st_size / 10


def test_annotations_count_from_a_start_within_a_second(tmp_path):
    annotations = [
        edfio.EdfAnnotation(2.5, 3, "Seizure"),
        edfio.EdfAnnotation(6, None, "post-ictal"),
    ]
    path = write(
        tmp_path / "a.edf", [("C3", 64, "uV")], 8, annotations, starttime=time(1, 2, 3, 250_000)
    )
    recording = open_recording(path)
    assert recording.start == datetime(1985, 1, 1, 1, 2, 3, 250_000)
    found = [(event.onset, event.duration, event.is_seizure) for event in recording.events]
    assert found == [(2.5, 3, True), (6, 0, False)]


def test_a_discontinuous_file_is_read_only_if_it_has_no_gap(tmp_path):
    path = write(tmp_path / "a.edf", [("C3", 64, "uV")], annotations=[])
    patch(path, b"EDF+C", b"EDF+D")
    assert open_recording(path).duration == 8
    patch(path, b"+7\x14\x14", b"+9\x14\x14")
    with pytest.raises(DataError, match="after 7 s it jumps to 9 s"):
        open_recording(path)


@pytest.mark.parametrize(
    ("keep", "cause"), [(0, "empty"), (100, "header"), (300, "header"), (-1, "after 7")]
)
def test_a_truncated_file_is_refused_at_opening(tmp_path, keep, cause):
    path = write(tmp_path / "a.edf", [("C3", 64, "uV")])
    path.write_bytes(path.read_bytes()[:keep])
    with pytest.raises(DataError, match=rf"a\.edf: .*{cause}"):
        open_recording(path)


def test_a_spoilt_header_gives_a_signal_or_a_message(tmp_path):
    path = write(tmp_path / "a.edf", [("C3", 64, "uV"), ("C4", 64, "uV")], annotations=[])
    original, rng, refused = path.read_bytes(), np.random.default_rng(0), 0
    for position in [*range(8), *range(168, 256), *rng.integers(256, 1024, 300)]:
        path.write_bytes(
            original[:position] + rng.choice([b"9", b"-", b"x"]) + original[position + 1 :]
        )
        try:
            assert np.isfinite(open_recording(path).read()).all()
        except DataError:
            refused += 1
    assert refused > 30

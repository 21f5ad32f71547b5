import shutil
from datetime import time
from pathlib import Path

import edfio
import numpy as np
import pytest
from recording_files import bids_run, write

from ictalbench.datasets.layouts.recognise import annotated_recordings, open_path
from ictalbench.errors import DataError
from ictalbench.recordings.notes import Notes


def windows(path, **options):
    dataset = open_path(path, **options).collect()
    starts = [round(signal[0, 0]) for signal in dataset.signals]
    return list(zip(starts, dataset.metadata.label, strict=True)), " ".join(dataset.notes)


def times(recordings):
    return {r.path.name: [(e.onset, e.end) for e in r.events] for r in recordings if r.events}


def test_windows_across_a_boundary_and_tails_are_left_out_and_counted(tmp_path):
    bids_run(tmp_path, "1", "7\t13\tsz")
    found, notes = windows(tmp_path)
    assert found == [
        (0, "background"),
        (10, "seizure"),
        (15, "seizure"),
        (20, "background"),
        (25, "background"),
    ]
    assert "1 window across a seizure's start or end, and 1 short tail (2 s" in notes
    assert windows(next(tmp_path.rglob("*.edf")))[0] == found


def test_overlapping_and_brief_seizures(tmp_path):
    bids_run(tmp_path, "1", "0\t3\tsz\n2\t3\tsz\n5\t3\tsz\n5\t2\tsz\n21\t1\tsz")
    found, notes = windows(tmp_path)
    assert found == [(0, "seizure"), (10, "background"), (15, "background"), (25, "background")]
    assert "fill no whole window" in notes


def test_bids_files_come_to_one_rate_and_order_of_channels(tmp_path):
    bids_run(tmp_path, "chb01", "0\t32\tsz", rate=32)
    bids_run(tmp_path, "chb21", labels=("ECG", "EEG c4", "c3"))
    bids_run(tmp_path / "derivatives", "3")
    dataset = open_path(tmp_path).collect()
    assert (dataset.sampling_rate, dataset.channels) == (16, ("C3", "C4"))
    assert {signal.shape for signal in dataset.signals} == {(2, 80)}
    assert set(dataset.metadata.subject) == {"sub-chb01"}
    assert (dataset.metadata.recording.nunique(), dataset.metadata.id.nunique()) == (2, 12)
    notes = " ".join(dataset.notes)
    assert all(word in notes for word in ("no events file", "not BIDS raw", "32 Hz to 16 Hz"))


def test_a_recording_with_another_montage_is_left_out_by_name(tmp_path):
    for subject in range(10):
        bids_run(tmp_path, subject, "0\t5\tsz", labels=("C3", "C4") if subject else ("O1", "O2"))
    assert "were left out (sub-0/eeg/sub-0_task-x_eeg.edf with 1 seizure)" in windows(tmp_path)[1]


def test_a_recording_that_lacks_one_channel_stays_when_another_montage_goes(tmp_path):
    montages = [("O1", "O2"), ("C3", "C4"), *[("C3", "C4", "Cz")] * 19]
    for subject, labels in enumerate(montages):
        bids_run(tmp_path, subject, "0\t5\tsz", labels=labels, seconds=5)
    dataset = open_path(tmp_path).collect()
    assert (len(dataset), dataset.channels) == (20, ("C3", "C4"))


@pytest.mark.parametrize("end", ["_events.csv", "_eeg_events.tsv", "_eeg.tsv"])
def test_seizures_in_a_misnamed_file_do_not_pass_for_background(tmp_path, end):
    bids_run(tmp_path, "1")
    (tmp_path / f"sub-1/eeg/sub-1_task-x{end}").write_text("onset\tduration\teventType\n5\t9\tsz\n")
    with pytest.raises(DataError, match=r"name it sub-1_task-x_events\.tsv"):
        windows(tmp_path)


def test_bids_names_give_way_to_class_folders_and_to_a_manifest(tmp_path):
    for label in ("ill", "well"):
        write(tmp_path / "classes" / label / "sub-1_eeg.edf")
    assert windows(tmp_path / "classes")[0] == [(0, "ill"), (0, "well")]
    bids_run(tmp_path / "bids", "1", "0\t32\tsz")
    listing = "filename\t{}\nsub-1/eeg/sub-1_task-x_eeg.edf\till\n"
    (tmp_path / "bids" / "list.tsv").write_text(listing.format("acq_time"))
    assert windows(tmp_path / "bids")[0][0] == (0, "seizure")
    (tmp_path / "bids" / "list.tsv").write_text(listing.format("label"))
    assert windows(tmp_path / "bids")[0] == [(0, "ill")]


@pytest.mark.parametrize(
    ("folders", "subjects"),
    [(("ann", "bo"), ["ann", "bo"]), (("test", "train"), [None] * 2), (("rest", "sz"), [None] * 2)],
)
def test_splits_and_classes_are_not_taken_for_subjects(tmp_path, folders, subjects):
    for folder in folders:
        write(tmp_path / folder / "a.edf")
    assert [recording.subject for recording in annotated_recordings(tmp_path)] == subjects


def test_annotated_recordings_of_a_zip_stay_readable(tmp_path):
    bids_run(tmp_path / "set", "1", "7\t13\tsz")
    (recording,) = annotated_recordings(
        shutil.make_archive(tmp_path / "a", "zip", tmp_path / "set")
    )
    assert recording.path.is_file()
    assert recording.relative_path == Path("sub-1/eeg/sub-1_task-x_eeg.edf")
    assert recording.events_path == Path("sub-1/eeg/sub-1_task-x_events.tsv")


def test_edf_annotations_label_windows_except_in_class_folders(tmp_path):
    write(tmp_path / "ill" / "a.edf", 10, annotations=[edfio.EdfAnnotation(5, 5, "Seizure")])
    assert windows(tmp_path)[0] == [(0, "background"), (5, "seizure")]
    write(tmp_path / "well" / "a.edf", 10)
    assert windows(tmp_path)[0] == [(0, "ill"), (0, "well")]


def test_a_seizure_with_no_duration_or_a_window_too_long_is_refused(tmp_path):
    bids_run(tmp_path, "1", "7\t0\tsz")
    with pytest.raises(DataError, match="no duration"):
        windows(tmp_path)
    bids_run(tmp_path, "1", "7\t1\tsz")
    with pytest.raises(DataError, match="gives no window of 60 s"):
        windows(tmp_path, window_seconds=60)


SUMMARY = """File Name: {case}_01.edf
Number of Seizures in File: {count}
Seizure 1 Start Time:  5 seconds
Seizure 1 End Time: 10 seconds
Seizure 2 Start Time: 20 seconds
Seizure 2 End Time: 30 seconds
"""


def test_chb21_is_chb01_and_a_wrong_count_is_refused(tmp_path):
    for case in ("chb01", "chb21"):
        write(tmp_path / case / f"{case}_01.edf")
        summary = tmp_path / case / f"{case}-summary.txt"
        summary.write_text(SUMMARY.format(case=case, count=2))
    recordings = annotated_recordings(tmp_path)
    assert [recording.subject for recording in recordings] == ["chb01", "chb01"]
    assert times(recordings)["chb21_01.edf"] == [(5, 10), (20, 30)]
    summary.write_text(SUMMARY.format(case="chb21", count=3))
    with pytest.raises(DataError, match=r"line 1: chb21_01\.edf should have 3 seizures"):
        annotated_recordings(tmp_path)


def test_the_quirks_of_a_siena_list_are_repaired_and_named(tmp_path):
    write(tmp_path / "PN06" / "PN06-1.edf", starttime=time(23, 59, 50))
    (tmp_path / "PN06" / "Seizures-list-PN06.txt").write_text(
        "File name: PNO6-1.edf\nRegistration start time:2 0.59.50\n"
        "Seizure n 1\nStart time: 23:59.55\nEnd time: 00.00.05 opure 00.00.02\n"
        "Seizure n 2\nSeizure start time: 00.00.10 (CLINICAL ONSET)\nSeizure end time:00.00.15\n"
    )
    notes = Notes()
    assert times(annotated_recordings(tmp_path, notes=notes)) == {"PN06-1.edf": [(5, 15), (20, 25)]}
    assert all(word in " ".join(notes.lines()) for word in ("PNO6", "space"))
    assert all(word in " ".join(notes.warnings()) for word in ("two times", "header's"))


def test_real_siena_excerpts(data_folder):
    dataset = open_path(data_folder / "siena").collect()
    assert dataset.metadata.label.value_counts().to_dict() == {"background": 348, "seizure": 341}
    assert (dataset.metadata.subject.nunique(), dataset.metadata.recording.nunique()) == (10, 56)
    assert {signal.shape for signal in dataset.signals} == {(17, 1280)}


@pytest.mark.parametrize(
    ("folder", "channels", "seizures", "file", "expected"),
    [
        ("chbmit-layout", 22, 10, "chb05_06.edf", (417, 532)),
        ("siena-layout", 29, 7, "PN00-3.edf", (765, 825)),
    ],
)
def test_physionet_layouts(formats_folder, folder, channels, seizures, file, expected):
    found = times(annotated_recordings(formats_folder / folder))
    assert (sum(map(len, found.values())), found[file]) == (seizures, [expected])
    dataset = open_path(formats_folder / folder).collect()
    assert (len(dataset.channels), dataset.metadata.subject.nunique()) == (channels, 2)
    assert "seizures lie beyond the end" in " ".join(dataset.notes)


@pytest.mark.parametrize(
    ("label", "is_seizure"),
    [
        *[(label, True) for label in ("focal non-motor seizure", "Seizure (no clinical signs)")],
        *[(label, True) for label in ("seizure with post-ictal slowing", "Seizure no. 2", "fnsz")],
        *[(label, False) for label in ("before seizure", "after the seizure", "seizure-free")],
        *[
            (label, False)
            for label in ("seizure-like artifact", "no clinical seizure", "seizure: no")
        ],
        *[(label, False) for label in ("non-epileptic seizure", "non_seizure", "Post-ictal")],
    ],
)
def test_a_denial_counts_only_where_it_denies_the_seizure(tmp_path, label, is_seizure):
    bids_run(tmp_path, "1", f"5\t10\t{label}")
    assert bool(times(annotated_recordings(tmp_path))) == is_seizure


def test_markers_of_start_and_end_make_one_seizure(tmp_path):
    bids_run(tmp_path / "bids", "1", "5\t1\tseizure onset\n20\t1\tseizure offset")
    marks = [edfio.EdfAnnotation(5, None, "Sz start"), edfio.EdfAnnotation(20, None, "Sz end")]
    write(tmp_path / "plus/a.edf", annotations=marks)
    for folder in ("bids", "plus"):
        found = windows(tmp_path / folder)[0]
        assert [start for start, label in found if label == "seizure"] == [5, 10, 15]
    bids_run(tmp_path / "lone", "1", "20\t1\tseizure offset")
    with pytest.raises(DataError, match="at 20 s ends a seizure that has no start"):
        windows(tmp_path / "lone")


@pytest.mark.parametrize("pattern", ["night{n}/patient{p}.edf", "epilepsy/P0{p}/{n}.edf"])
def test_named_subjects_count_wherever_they_stand_in_the_path(tmp_path, pattern):
    seizure = [edfio.EdfAnnotation(5, 10, "seizure")]
    for night, patient in np.ndindex(3, 2):
        write(tmp_path / pattern.format(n=night, p=patient), annotations=seizure)
    metadata = open_path(tmp_path).collect().metadata
    assert set(metadata.label) == {"background", "seizure"}
    assert metadata.groupby("subject").source.nunique().tolist() == [3, 3]


def test_seizure_times_that_class_folders_override_are_mentioned(tmp_path):
    for name in ("focal/a.edf", "generalised/a.edf"):
        write(tmp_path / name, annotations=[edfio.EdfAnnotation(5, 10, "seizure")])
    assert "seizure times inside the files are not used" in windows(tmp_path)[1]

"""Subjects are never classes, and each may have their own channels."""

import edfio
import numpy as np
import pytest
from recording_files import bids_run, write

from ictalbench import load_dataset
from ictalbench.datasets.audit.facts import audit_stream
from ictalbench.datasets.audit.text import describe
from ictalbench.datasets.load import open_dataset
from ictalbench.errors import DataError


def load(folder, names=(), **settings):
    for number, name in enumerate(names):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        np.savetxt(folder / name, np.random.default_rng(number).normal(0, 20, 20))
    return load_dataset(folder, sampling_rate=10, **settings)


def read(dataset):
    return list(zip(dataset.metadata.subject, dataset.metadata.label, strict=True))


@pytest.mark.parametrize(
    "names",
    [
        ["S001/a.txt", "S002/a.txt"],
        ["P1/a.txt", "P2/a.txt"],
        ["Dog_1/a.txt", "Patient_1/a.txt"],
        ["00000258/a.txt", "00000473/a.txt"],
        ["control_01/a.txt", "control_02/a.txt", "epilepsy_01/a.txt"],
        ["HUP064/a.txt", "jh101/a.txt"],
        ["ann/ictal_1.txt", "ann/interictal_1.txt", "bo/ictal_1.txt"],
        ["ann/ses-1/a.txt", "bo/ses-1/a.txt"],
        ["train/xq/s001/xq_s001_t000.txt", "train/zr/s002/zr_s002_t000.txt"],
        ["ann/rest/1.txt", "ann/task/1.txt", "bo/rest/1.txt", "bo/task/1.txt"],
        [f"{name}/a.txt" for name in ("al", "bo", "cy", "di", "ed", "fi", "gu", "hy", "io")],
    ],
)
def test_folders_that_may_be_subjects_are_asked_about(tmp_path, names):
    with pytest.raises(DataError, match=r"may be subjects.*--set layout="):
        load(tmp_path, names)
    assert load(tmp_path, layout="folders").metadata.label.nunique() > 1


@pytest.mark.parametrize(
    ("folders", "warned"),
    [
        (("Z", "S"), False),
        (("0", "1"), False),
        (("class_1", "class_2"), False),
        (("00_epilepsy", "01_no_epilepsy"), False),
        (("Seizure", "rest"), False),
        (("william", "maxwell"), True),
    ],
)
def test_classes_are_read_and_a_guess_is_warned_of(tmp_path, folders, warned):
    dataset = load(tmp_path, [f"{folder}/1.txt" for folder in folders])
    assert set(dataset.metadata.label) == set(folders)
    assert any("taken for classes" in warning for warning in dataset.warnings) == warned


@pytest.mark.parametrize(
    ("form", "subjects"),
    [
        ("{who}/{who}_{what}_segment_0001.txt", ["Dog_1", "Dog_2"]),
        ("all/{who}/{what}12.txt", ["ann", "bo"]),
        ("{who}/night/a-{what}.txt", ["ann", "bo"]),
        ("{who}_{what}_3.txt", ["patient1", "patient2"]),
    ],
)
def test_the_pattern_that_is_suggested_reads_classes_in_file_names(tmp_path, form, subjects):
    wanted = [(who, what) for who in subjects for what in ("interictal", "preictal")]
    with pytest.raises(DataError, match="give a `pattern` such as") as refusal:
        load(tmp_path, [form.format(who=who, what=what) for who, what in wanted])
    pattern = str(refusal.value).split("such as '")[1].split("'")[0]
    assert read(load(tmp_path, pattern=pattern)) == wanted


@pytest.mark.parametrize(
    "pattern", ["{subject}_{label}_*", "{subject}_{label}_*.txt", r"(?P<subject>\w\d)_(?P<label>.)"]
)
def test_a_file_that_does_not_fit_the_pattern_is_warned_of(tmp_path, pattern):
    dataset = load(tmp_path, ["k1_a_1.txt", "k2_b_1.txt", "x.txt"], pattern=pattern)
    assert read(dataset) == [("k1", "a"), ("k2", "b")]
    assert "were not read (x.txt)" in " ".join(dataset.warnings)


def test_a_pattern_gives_subjects_in_any_layout(tmp_path):
    classes = load(tmp_path / "a", ["ill/ann/1.txt", "well/bo/1.txt"], pattern="{subject}/*")
    assert read(classes) == [("ann", "ill"), ("bo", "well")]
    for name in ("ann-1", "ann-2", "bo-1"):
        write(tmp_path / f"b/{name}.edf", 5, annotations=[edfio.EdfAnnotation(0, 5, "sz")])
    assert list(load(tmp_path / "b", pattern="{subject}-*").metadata.subject) == [
        "ann",
        "ann",
        "bo",
    ]
    with pytest.raises(DataError, match=r"ann-2\.edf does not fit"):
        load(tmp_path / "b", pattern="{subject}-1")


@pytest.mark.parametrize("pattern", ["*.txt", "{patient}/*", "(?P<label>", "{label}{label}", {}])
def test_a_bad_pattern_is_named(tmp_path, pattern):
    with pytest.raises(ValueError, match="pattern"):
        load(tmp_path, pattern=pattern)


def test_a_refusal_advises_only_what_can_help(tmp_path):
    with pytest.raises(DataError, match=r"Add \{label\} to the pattern"):
        load(tmp_path / "a", ["ann/1.txt", "bo/1.txt"], pattern="{subject}/*")
    for name in ("P1", "P2"):
        write(tmp_path / f"b/{name}/a.edf", 5, annotations=[edfio.EdfAnnotation(0, 5, "E17")])
    with pytest.raises(DataError, match="'E17' is a seizure, name it in `seizure_start`"):
        load(tmp_path / "b")
    assert read(load(tmp_path / "b", seizure_start="E17")) == [("P1", "seizure"), ("P2", "seizure")]


def test_folders_with_seizure_times_inside_are_subjects_or_are_asked_about(tmp_path):
    for name in ("ann", "bo"):
        write(tmp_path / name / "a.edf", 5, annotations=[edfio.EdfAnnotation(0, 5, "Seizure")])
    assert read(load(tmp_path)) == [("ann", "seizure"), ("bo", "seizure")]
    write(tmp_path / "cy/a.edf", 5)
    with pytest.raises(DataError, match="those in cy do not"):
        load(tmp_path)
    assert read(load(tmp_path, layout="edf"))[2] == ("cy", "background")


@pytest.mark.parametrize(
    "form",
    [
        "edf/{split}/{who}/s001_2003/01_tcp_ar/{who}_s001_t000",
        "{split}/01_tcp_ar/002/{who}/s003_2003_07_21/{who}_s003_t002",
    ],
)
def test_temple_s_layouts(tmp_path, form):
    for split, who, label in (("dev", "aaaaaajy", "seiz"), ("train", "00000258", "bckg")):
        stem = tmp_path / form.format(split=split, who=who)
        write(stem.with_suffix(".edf"), 10, labels=("EEG C3-REF", "EEG EKG1-REF"))
        rows = f"channel,start_time,stop_time,label,confidence\nTERM,5.0,10.0,{label},1.0\n"
        for suffix in (".csv_bi", ".csv"):
            stem.with_suffix(suffix).write_text(f"# version = csv_v1.0.0\n#\n{rows}")
    assert read(load(tmp_path)) == [
        *[("aaaaaajy", "background"), ("aaaaaajy", "seizure")],
        *[("00000258", "background")] * 2,
    ]


def channels(path, **settings):
    stream = open_dataset(path, **settings)
    return {s.source.split("/")[-1][:-4]: s.channels or stream.channels for s in stream.segments}


def test_implants_are_not_cut_down_to_the_names_that_coincide(tmp_path):
    implants = [("G1", "G2", "G3", "LA1"), ("G1", "G2", "G3"), ("RH1", "RH2")]
    for subject, labels in enumerate(implants):
        bids_run(tmp_path, subject, "0\t5\tsz", "ieeg", labels=labels)
    assert list(channels(tmp_path).values()) == implants
    facts = audit_stream(open_dataset(tmp_path)).facts
    assert (facts["channels_differ"], facts["intracranial"]) == (True, True)
    assert ("Channels", "2 of sub-2: RH1, RH2") in describe(facts)
    dataset = load_dataset(tmp_path)
    assert list(map(len, dataset.metadata.channels)) == list(map(len, dataset.signals))


def test_a_patient_s_runs_share_their_good_contacts_unless_the_implant_changed(tmp_path):
    grid, depth = ("G1", "G2", "G3", "G4"), ("G1", "D1", "D2")
    stems = [
        bids_run(tmp_path, "1", "0\t5\tsz", "ieeg", run, labels=labels)
        for run, labels in (("1", grid), ("2", grid), ("3", depth))
    ]
    rows = "".join(f"{name}\tECOG\tuV\t{'bad' if name == 'G2' else 'good'}\n" for name in grid)
    stems[1].with_name(f"{stems[1].name}_channels.tsv").write_text(
        f"name\ttype\tunits\tstatus\n{rows}"
    )
    assert list(channels(tmp_path).values()) == [("G1", "G3", "G4")] * 2 + [depth]
    assert "other files lack them: G2" in " ".join(load_dataset(tmp_path).warnings)


def test_implants_need_no_declaration_and_no_labels_to_stay_whole(tmp_path):
    for subject, labels in enumerate([("LA1", "LA2", "G1"), ("RA1", "RA2", "G1")]):
        write(tmp_path / f"edf/patient{subject}.edf", labels=labels)
    assert [len(own) for own in channels(tmp_path / "edf", seizure_free=True).values()] == [3, 3]
    for subject, count in ((1, 3), (2, 2)):
        (tmp_path / f"npy/Dog_{subject}/ictal").mkdir(parents=True)
        np.save(tmp_path / f"npy/Dog_{subject}/ictal/1.npy", np.eye(count, 9))
    assert [len(signal) for signal in load(tmp_path / "npy", layout="folders").signals] == [3, 2]


def test_scalp_and_intracranial_recordings_are_not_mixed(tmp_path):
    bids_run(tmp_path, "1", "0\t5\tsz")
    bids_run(tmp_path, "2", "0\t5\tsz", "ieeg", labels=("G1", "G2"))
    with pytest.raises(DataError, match="--set intracranial="):
        load_dataset(tmp_path)
    assert load_dataset(tmp_path, intracranial=True).channels == ("G1", "G2")
    assert load_dataset(tmp_path, intracranial=False).channels == ("C3", "C4")


@pytest.mark.parametrize("stray", [(), ("LOC-ROC",), ("X9",)])
def test_a_case_in_which_a_few_files_have_another_montage(tmp_path, stray):
    usual = ("FP1-F7", "F7-T7", "T7-P7", "P7-O1", "FZ-CZ")
    others = {21: ("F7-CS2", "T7-CS2"), 22: ("F7", "T7"), 23: ("F7", "T7")}
    summary = ""
    for number in range(24):
        write(tmp_path / f"chb12_{number}.edf", 5, (*others.get(number, usual), *stray))
        summary += f"File Name: chb12_{number}.edf\nNumber of Seizures in File: 0\n"
    (tmp_path / "chb12-summary.txt").write_text(summary)
    dataset = load_dataset(tmp_path)
    assert (len(dataset), dataset.channels[:5]) == (21, usual)
    assert "left out (chb12_21.edf with 0 seizures, chb12_22" in " ".join(dataset.warnings)

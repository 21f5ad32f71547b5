import os
import shutil
import tempfile
import zipfile

import numpy as np
import openpyxl
import pytest

from ictalbench import load_dataset
from ictalbench.datasets.layouts import labelled
from ictalbench.datasets.layouts.recognise import open_path
from ictalbench.errors import DataError
from ictalbench.recordings import limits

SAMPLES = "3\n-1\n4\n1\n-5\n9\n"


def make(folder, files):
    """Write {name: text}; a list of names gets SAMPLES in each."""
    for name in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(files[name] if isinstance(files, dict) else SAMPLES, "utf-8")
    return folder


def pack(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def load(path, sampling_rate=100, **options):
    return open_path(path, sampling_rate=sampling_rate, **options).collect()


def test_bonn_gives_the_same_samples_in_every_layout(data_folder, tmp_path):
    bonn = load_dataset("bonn")
    manifest = ["path,label,rate"]
    table = [",".join(["id", *(f"X{n}" for n in range(1, 4098)), "y"])]
    for signal, row in zip(bonn.signals, bonn.metadata.itertuples(), strict=True):
        values = list(map(str, signal[0].astype(int).tolist()))
        make(tmp_path, {f"folders/{row.label}/{row.id}.txt": "\n".join(values)})
        manifest.append(f"folders/{row.label}/{row.id}.txt,{row.label},173.61")
        table.append(",".join([row.id, *values, row.label]))
    make(tmp_path, {"manifest.csv": "\n".join(manifest), "table.csv": "\n".join(table)})
    for name, rate in (("folders", 173.61), ("manifest.csv", None), ("table.csv", 173.61)):
        dataset = load(tmp_path / name, rate)
        assert (dataset.digest, dataset.sampling_rate) == (bonn.digest, 173.61)
        assert list(dataset.metadata.label) == list(bonn.metadata.label)
        np.testing.assert_array_equal(dataset.signals, bonn.signals)
    assert load(data_folder / "bonn", 173.61).digest == bonn.digest


def test_class_folders_merge_spellings_and_name_stray_files(tmp_path):
    make(tmp_path, ["ictal/a.txt", "ictal/b.CSV", "Ictal /c.txt", "normal/a.txt"])
    make(tmp_path, dict.fromkeys(["README.txt", "normal/.DS_Store", "normal/read me.txt"], "Hi"))
    np.save(tmp_path / "normal" / "longer.npy", np.arange(9))
    dataset = load(tmp_path)
    assert list(dataset.metadata.label) == ["ictal"] * 3 + ["normal"] * 2
    assert dataset.metadata.id.is_unique
    assert [signal.shape for signal in dataset.signals] == [(1, 6)] * 4 + [(1, 9)]
    notes = " ".join(dataset.notes)
    assert all(word in notes for word in ("README", ".DS_Store", "read me", "'Ictal' as 'ictal'"))


@pytest.mark.parametrize(
    ("names", "subjects"),
    [
        (["all/a/1.txt", "all/b/1.txt"], None),
        (["test/a/1.txt", "train/b/1.txt"], None),
        (["patient1/a/1.txt", "patient2/b/1.txt"], ["patient1", "patient2"]),
        (["P01/a/1.txt", "P02/b/1.txt"], ["P01", "P02"]),
        (["a/S01/1.txt", "b/S02/1.txt"], ["S01", "S02"]),
        (["a/S001.txt", "b/S002.txt"], None),
        (["a/sub-1/1.txt", "b/sub-2/1.txt"], ["sub-1", "sub-2"]),
        (["a/chb01_1.txt", "b/chb21_1.txt"], ["chb01", "chb01"]),
    ],
)
def test_the_level_of_the_classes_is_found(tmp_path, names, subjects):
    segments = list(open_path(make(tmp_path, names), sampling_rate=1).segments)
    assert [segment.label for segment in segments] == ["a", "b"]
    assert [segment.subject for segment in segments] == (subjects or [None, None])


def test_folders_of_people_above_the_classes_are_not_the_classes(tmp_path):
    names = [f"{person}/{label}/1.txt" for person in ("ann", "bo") for label in ("ictal", "rest")]
    dataset = load(make(tmp_path, names))
    assert list(dataset.metadata.label) == ["ictal", "rest"] * 2
    assert "not taken as subjects" in " ".join(dataset.notes)


def test_a_format_that_is_not_read_is_noted_and_may_not_cost_a_class(tmp_path):
    make(tmp_path, ["a/1.txt", "b/1.txt", "b/2.trc"])
    assert "cannot be read were left out (b/2.trc)" in " ".join(load(tmp_path).notes)
    with pytest.raises(DataError, match="leaves the class 'c' empty"):
        load(make(tmp_path, ["c/1.nwb"]))


def test_names_that_are_not_utf_8_become_plain_text(tmp_path):
    dataset = load(make(tmp_path, ["a/1.txt", os.fsdecode(b"b\xe9/1.txt")]))
    assert list(dataset.metadata.label) == ["a", r"b\xe9"]


def test_a_zip_from_macos_keeps_its_accents(tmp_path):
    path = pack(tmp_path / "a.zip", {"a/1.txt": SAMPLES, "bXX/1.txt": SAMPLES})
    path.write_bytes(path.read_bytes().replace(b"bXX", "bé".encode()))
    assert list(load(path).metadata.label) == ["a", "bé"]


@pytest.mark.parametrize("names", [["1.txt", "2.txt"], ["patient1/1.txt", "patient2/1.txt"]])
def test_files_with_no_labels_are_refused(tmp_path, names):
    with pytest.raises(DataError, match="nothing gives the labels"):
        load(make(tmp_path, names))


def test_a_missing_rate_is_asked_for_even_if_another_file_has_one(tmp_path):
    make(tmp_path, {"a/1.txt": "fs = 200\n" + SAMPLES, "b/1.txt": SAMPLES})
    with pytest.raises(DataError, match=r"b/1\.txt.*--sampling-rate"):
        load(tmp_path, None)


def test_channels_are_matched_by_label_across_files(tmp_path):
    files = {"a/1.csv": "T3,Cz,O1\n" + "1,2,3\n" * 4, "b/1.csv": "EEG CZ,t7\n" + "2,1\n" * 4}
    dataset = load(make(tmp_path, files))
    assert dataset.channels == ("T3", "Cz")
    assert [signal[:, 0].tolist() for signal in dataset.signals] == [[1, 2], [1, 2]]
    assert "other files lack them: O1" in " ".join(dataset.notes)
    with pytest.raises(DataError, match=r"c/1\.txt: has 1 channel"):
        load(make(tmp_path, ["c/1.txt"]))


def test_windows_of_a_file_stay_together_and_a_huge_segment_asks_for_them(tmp_path, monkeypatch):
    monkeypatch.setattr(labelled, "MAX_VALUES", 5)
    make(tmp_path, ["a/1.txt", "b/1.txt"])
    with pytest.raises(DataError, match=r"above the limit of 5\. Set `window_seconds`"):
        load(tmp_path)
    dataset = load(tmp_path, 1, window_seconds=3)
    assert list(dataset.metadata.recording) == ["a/1.txt"] * 2 + ["b/1.txt"] * 2
    assert dataset.signals[1].tolist() == [[1, -5, 9]]


@pytest.mark.parametrize("name", ["list.csv", "LIST.TSV", "list.xlsx"])
def test_a_manifest_gives_subjects_rates_and_channels(tmp_path, name):
    make(tmp_path, {"x/1.csv": "C3,C4\n" + "1,2\n" * 40, "x/2.txt": "2\n" * 80, "x/3.txt": SAMPLES})
    rows = [
        ["My study"],
        ["File", "Class", "Patient ID", "Sampling rate (Hz)", "channels"],
        ["x\\1.CSV", "a", "p1", 100, "c4"],
        [],
        ["./x/2", " b", "P1", 200, "C4"],
    ]
    if name.endswith("xlsx"):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(tmp_path / name)
    else:
        delimiter = ";" if name.endswith("csv") else "\t"
        make(tmp_path, {name: "\n".join(delimiter.join(map(str, row)) for row in rows)})
    dataset = load(tmp_path, None)
    assert (dataset.sampling_rate, dataset.channels) == (100, ("C4",))
    assert dataset.metadata[["label", "subject"]].values.tolist() == [["a", "p1"], ["b", "p1"]]
    np.testing.assert_allclose(dataset.signals, np.full((2, 1, 40), 2))
    assert "no label were not read (x/3.txt)" in " ".join(dataset.notes)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("3.txt,b,p,1", "there is no file"),
        pytest.param("x" * 300 + "/1.txt,b,p,1", "there is no file", id="overlong"),
        ("1.txt,b,p,1", "already listed in line 2"),
        ("2.txt,,p,1", "label is missing"),
        ("2.txt,b,,1", "subject is missing"),
        ("2.txt,b,p,-1", "not a rate"),
        ("2.txt,b,p,173,61", "5 cells"),
        ('"2.txt,b,p,1', "never closed"),
    ],
)
def test_a_faulty_manifest_row_is_named(tmp_path, row, message):
    make(tmp_path, ["1.txt", "2.txt"])
    make(tmp_path, {"m.csv": f"path,label,subject,rate\n1.txt,a,p,1\n{row}\n"})
    with pytest.raises(DataError, match=rf"m\.csv, line 3: .*{message}"):
        load(tmp_path)


def test_a_manifest_with_no_usable_header_is_not_passed_over(tmp_path):
    make(make(tmp_path, ["a/1.txt", "b/1.txt"]), {"manifest.csv": "a/1.txt,a,p1\nb/1.txt,b,p2\n"})
    with pytest.raises(DataError, match=r"manifest\.csv: no header has"):
        load(tmp_path)


def test_labels_in_a_code_page_are_read_or_the_encoding_is_asked_for(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("X1,X2,X3,X4,y\n1,2,3,4,crise généralisée\n", "cp1252")
    assert load(path).metadata.label[0] == "crise généralisée"
    path.write_text("X1,X2,X3,X4,y\n1,2,3,4,приступ\n", "cp1251")
    with pytest.raises(DataError, match=r"line 2: the label .* --set encoding="):
        load(path)
    assert load(path, encoding="cp1251").metadata.label[0] == "приступ"


def test_the_uci_table_keeps_its_groups_when_pandas_has_added_an_index(tmp_path):
    table = ",Unnamed: 0,X1,X2,X3,X4,y\n0,X2.V1.7,1,2,3,4,1\n1,X9.V1.7,4,3,2,1,1\n"
    assert list(load(make(tmp_path, {"t.csv": table})).metadata.recording) == ["V1.7"] * 2


@pytest.mark.parametrize("first", ['""', "Unnamed: 0", "id", "whatever"])
def test_rows_of_the_uci_table_are_grouped_by_segment(tmp_path, first):
    ids = ["X21.V1.791", "X15.V1.924", "X3.V1.791", "X8.V14"]
    rows = [f'"{name}",{n},-2,3,4,{n % 2 + 1}' for n, name in enumerate(ids)]
    dataset = load(make(tmp_path, {"t.csv": "\n".join([f"{first},X1,X2,X3,X4,y", *rows])}))
    assert list(dataset.metadata.id) == ids
    assert list(dataset.metadata.recording) == ["V1.791", "V1.924", "V1.791", "V14"]
    assert list(dataset.metadata.label) == ["1", "2", "1", "2"]
    assert dataset.signals[3].tolist() == [[3, -2, 3, 4]]


def test_a_table_with_subjects_decimal_commas_gaps_and_unequal_lengths(tmp_path):
    table = "state;Patient;age;s1;s2;s4;s3\nill;7;50;1,5;;4;3\nwell;8;60;1;2;;3\n"
    dataset = load(make(tmp_path, {"t.csv": table}) / "t.csv", label_column="State")
    assert list(dataset.metadata.subject) == ["7", "8"]
    np.testing.assert_array_equal(dataset.signals[0], [[1.5, np.nan, 3, 4]])
    assert dataset.signals[1].tolist() == [[1, 2, 3]]
    assert "Columns not used: age" in " ".join(dataset.notes)


def test_a_table_may_hold_several_channels(tmp_path):
    header = ",".join(f"{channel}_{n}" for channel in ("C3", "C4") for n in range(4))
    dataset = load(make(tmp_path, {"t.csv": f"{header},label\n1,2,3,4,5,6,7,8,a\n"}))
    assert dataset.channels == ("C3", "C4")
    assert dataset.signals[0].tolist() == [[1, 2, 3, 4], [5, 6, 7, 8]]


@pytest.mark.parametrize("header", ["ch1,ch2,ch3,ch4,label", "F3,F4,F7,F8,label"])
def test_channels_with_a_label_for_each_sample_are_not_a_table(tmp_path, header):
    dataset = load(make(tmp_path, {"t.csv": header + "\n1,2,3,4,0" * 9}))
    assert [signal.shape for signal in dataset.signals] == [(4, 9)]
    assert list(dataset.metadata.label) == ["unlabelled"]


def test_a_zip_reads_like_its_folder_and_leaves_nothing_behind(tmp_path, monkeypatch):
    folder = make(tmp_path / "data", {"a/1.txt": SAMPLES, "b/1.txt": "1\n2\n"})
    archive = shutil.make_archive(tmp_path / "packed", "zip", tmp_path, "data")
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    assert load(archive).digest == load(folder).digest
    bad = pack(tmp_path / "bad.zip", {"a/1.txt": SAMPLES, "b/1.txt": "1\nx\n"})
    with pytest.raises(DataError, match=r"bad\.zip/b/1\.txt, line 2"):
        load(bad)
    assert not list((tmp_path / "scratch").iterdir())


@pytest.mark.parametrize("name", ["../out.txt", "a\\..\\..\\out.txt", "{tmp}/out.txt"])
def test_a_zip_cannot_write_outside_its_folder(tmp_path, monkeypatch, name):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(DataError, match="points outside"):
        load(pack(tmp_path / "a.zip", {name.format(tmp=tmp_path): SAMPLES}))
    assert [path.name for path in tmp_path.iterdir()] == ["a.zip"]


def test_a_manifest_in_a_zip_cannot_read_outside_it(tmp_path):
    make(tmp_path, ["1.txt"])
    with pytest.raises(DataError, match="not in the archive"):
        load(pack(tmp_path / "a.zip", {"m.csv": f"path,label\n{tmp_path}/1.txt,a\n"}))


@pytest.mark.parametrize("limit", ["MAX_UNPACKED_BYTES", "SMALL_ZIP_BYTES"])
def test_a_zip_that_unpacks_too_large_is_refused(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(DataError, match="above the limit"):
        load(pack(tmp_path / "a.zip", {"a/1.txt": "0\n" * 500_000}))


@pytest.mark.parametrize(
    "options", [{"sampling_rate": 0}, {"unit": "kg"}, {"decimal": ";"}, {"encoding": "hex"}]
)
def test_a_bad_option_is_named(tmp_path, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        load(tmp_path, **options)


def test_spellings_of_a_subject_in_file_names_are_one_subject(tmp_path):
    names = ["a/patient1.txt", "a/patient10.txt", "b/Patient_01.txt", "b/patient-10.txt"]
    assert load(make(tmp_path, names)).metadata.subject.tolist() == ["patient1", "patient10"] * 2


def test_classes_are_found_below_folders_of_any_name(tmp_path):
    names = [
        f"{dog}/{state}/1.txt" for dog in ("Rex", "Bo") for state in ("preictal", "interictal")
    ]
    assert set(load(make(tmp_path, names)).metadata.label) == {"preictal", "interictal"}

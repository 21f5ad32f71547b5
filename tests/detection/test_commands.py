import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import support

from ictalbench import load_dataset
from ictalbench.config.project import load_project
from ictalbench.detection import score_events
from ictalbench.errors import ConfigError, DataError, IctalbenchError

HEADER = "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration\n"


def files_in(folder):
    return sorted(path.relative_to(folder) for path in Path(folder).rglob("*") if path.is_file())


def test_a_folder_gives_szcore_files_at_the_references_paths(call, ward, model):
    shown = call("detect", ward, "--model", model, "-o", "found", "--scores", "found")
    assert "Found 3 seizures in 6 recordings (390 s)" in shown.stdout
    references = [name for name in files_in(ward) if name.suffix == ".tsv"]
    assert [name for name in files_in("found") if "scores" not in name.name] == references
    calm, seizure = (Path("found", name).read_text() for name in references[:2])
    assert calm == HEADER + "0.00\t40.00\tbckg\tn/a\tn/a\t1985-01-01 00:00:00\t40.00\n"
    row = r"30\.00\t30\.00\tsz\t[01]\.\d\d\tn/a\t1985-01-01 00:00:00\t90\.00\n"
    assert re.fullmatch(HEADER + row, seizure)
    assert (score_events(ward, "found").f1 == 1).all()


def test_one_file_gives_events_scores_a_figure_and_progress(call, model, simulate, write_edf):
    write_edf(Path("long.edf"), simulate(600, [(300, 40)]))
    shown = call("detect", "long.edf", "--model", model, "--scores", "s.tsv", "--figure", "t.png")
    assert shown.stdout.startswith(HEADER + "300.00\t40.00\tsz")
    assert "100% of 600 s" in shown.stderr
    scores = pd.read_csv("s.tsv", sep="\t")
    assert list(scores) == ["time", "smoothed", "p_healthy", "p_interictal", "p_ictal"]
    assert list(scores.time[scores.smoothed > 0.5]) == list(np.arange(302.5, 340, 5))
    assert Path("t.png").read_bytes().startswith(b"\x89PNG")
    assert "bckg" in call("detect", "long.edf", "--model", model, "--threshold", 0.9999).stdout


def test_a_single_segment_gets_its_class_and_the_probabilities(call):
    support.write_class_folders(Path("data"), labels=("calm", "drowsy", "seizure"))
    cell = ["--feature-set", "variance", "--classifier", "logistic_regression"]
    assert "12 seizure" in call("train", "data", "-o", "m", "--sampling-rate", 100, *cell).stdout
    np.savetxt("new.txt", np.random.default_rng(1).normal(0, 30, 400))
    first, *rows = call(
        "detect", "new.txt", "--model", "m", "--sampling-rate", 100
    ).stdout.splitlines()
    assert first == "Class: drowsy"
    assert [row.split()[0] for row in rows] == ["calm", "drowsy", "seizure"]
    assert sum(float(row.split()[1]) for row in rows) == pytest.approx(1, abs=0.002)


def test_a_guessed_seizure_class_is_pointed_out(call):
    support.write_class_folders(Path("data"), 3, labels=("S", "Z"))
    train = ["train", "data", "-o", "m", "--sampling-rate", 100, "--feature-set", "variance"]
    detect = ["detect", "data/S/0.txt", "--model", "m", "--sampling-rate", 100]
    assert "'Z' is taken for them" in call(*train).stderr
    assert "'Z' for seizures, which was a guess" in call(*detect).stderr
    assert "Warning" not in call(*train, "--task", "Z-S").stderr + call(*detect).stderr


def test_a_cut_file_is_warned_of_and_an_unreadable_one_leaves_no_output(call, ward, model):
    whole = next(ward.rglob("*.edf")).read_bytes()
    Path("data").mkdir()
    Path("data/a.edf").write_bytes(whole)
    Path("data/b.edf").write_bytes(whole[:-700])
    assert "Warning" in call("detect", "data/b.edf", "--model", model).stderr
    Path("data/b.edf").write_bytes(whole[:700])
    for source in ("data/b.edf", "data"):
        with pytest.raises(DataError, match=r"b\.edf: "):
            call("detect", source, "--model", model, "-o", "out", "--scores", "scores")
    assert list(Path().iterdir()) == [Path("data")]


def test_a_damaged_model_gives_one_line_and_no_output(ward, model, tmp_path):
    (tmp_path / "m").write_bytes(model.read_bytes()[:5000])
    words = [support.ICTALBENCH, "detect", ward, "--model", "m", "-o", "out"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert done.stderr.startswith("Error: m: is damaged")
    assert files_in(tmp_path) == [Path("m")]


def test_no_file_is_kept_if_another_cannot_be_written(call, ward, model):
    Path("file").touch()
    with pytest.raises(IctalbenchError, match=r"scores\.tsv: cannot be written"):
        recording = next(ward.rglob("*.edf"))
        call("detect", recording, "--model", model, "-o", "e.tsv", "--scores", "file/scores.tsv")
    assert files_in(".") == [Path("file")]


def test_inputs_are_never_overwritten(call, ward, model):
    recording = next(ward.rglob("*.edf"))
    cases = [(ward, ward), (ward / "sub-0", ward / "sub-0/eeg/.."), (recording, recording)]
    for source, output in [*cases, (recording, model)]:
        with pytest.raises(ConfigError, match="would"):
            call("detect", source, "--model", model, "-o", output)


def test_an_output_is_written_through_a_link_and_never_over_a_pipe(call, ward, model):
    recording = next(ward.rglob("*.edf"))
    Path("link").symlink_to("events.tsv")
    call("detect", recording, "--model", model, "-o", "link")
    assert Path("events.tsv").read_text().startswith(HEADER)
    os.mkfifo("pipe")
    for words in (["detect", recording, "--model", model], ["train", "synthetic"]):
        with pytest.raises(ConfigError, match="not an ordinary file"):
            call(*words, "-o", "pipe")


@pytest.mark.parametrize(
    ("study", "layout", "channels"),
    [("events_chbmit", "chbmit-layout", 18), ("events_siena", "siena-layout", 19)],
)
def test_the_ready_studies_fit_the_real_headers(formats_folder, study, layout, channels):
    project = load_project({"studies": [study]})
    (name,) = project.selected[0].datasets
    settings = project.datasets[name].settings | {"window_seconds": 1}  # the samples last 2 s
    assert load_dataset(formats_folder / layout, **settings).signals[0].shape == (channels, 256)
    assert not project.selected[0].settings.default


def test_a_patient_left_out_of_siena_and_bipolar_clips(call, data_folder, formats_folder):
    patient = data_folder / "siena/sub-03"
    call("train", "siena", "-o", "m", "--exclude-subject", "sub-03")
    call("detect", patient, "--model", "m", "-o", "found")
    assert score_events(patient, "found").n_detected[0] == 2
    shown = call("detect", formats_folder / "chbmit-clips", "--model", "m", "-o", "clips")
    assert "Its montage is bipolar" in shown.stderr
    assert "lacks" not in shown.stderr
    assert len(files_in("clips")) == 2
    assert "\tsz\t" in Path("clips/chb01_03_Seizure_events.tsv").read_text()


def test_a_recordings_own_annotations_are_never_replaced(call, ward, model):
    recording, reference = (
        next(ward.rglob(f"sub-0*run-1_{end}")) for end in ("eeg.edf", "events.tsv")
    )
    before = reference.read_bytes()
    for output in (reference, reference.parent):
        with pytest.raises(ConfigError, match="holds a recording's own annotations"):
            call("detect", recording, "--model", model, "-o", output)
    assert reference.read_bytes() == before

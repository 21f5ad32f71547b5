"""Trains a detector without each subject in turn, and runs it on that subject's recordings."""

from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from ictalbench.arrays import Integers
from ictalbench.chain.selection import selected_columns
from ictalbench.chain.spec import Cell
from ictalbench.config.jobs import EventsJob
from ictalbench.datasets.layouts.annotated import AnnotatedRecording
from ictalbench.datasets.layouts.recognise import annotated_recordings
from ictalbench.datasets.layouts.windows import BACKGROUND, SEIZURE
from ictalbench.datasets.sources import siena_path
from ictalbench.detection.detector import Chain, Detector
from ictalbench.detection.outputs.files import events_text
from ictalbench.detection.scoring.szcore import Comparison, score_rows
from ictalbench.detection.streaming.scan import open_for, scan
from ictalbench.detection.streaming.stream import with_threshold
from ictalbench.detection.training.fitting import (
    TrainingRows,
    choose_threshold,
    fit_rows,
    places,
    plan_chain,
)
from ictalbench.errors import MethodError, UnsupportedError
from ictalbench.files import atomic_folder, write_text
from ictalbench.recordings.listing import events_name
from ictalbench.recordings.notes import Notes
from ictalbench.recordings.options import ReadOptions
from ictalbench.seeds import derive_seed
from ictalbench.storage.dataset import read_audit
from ictalbench.storage.features import read_features
from ictalbench.storage.layout import SEGMENTS_FILE
from ictalbench.storage.parquet import read_parquet
from ictalbench.storage.tables import write_parts

#: Inside the output: each recording's events, at the reference's own relative path.
PREDICTED_FOLDER = "predicted"
THRESHOLDS_FILE = "thresholds.tsv"

_NOT_ANNOTATED = "events are scored on whole recordings with seizure times, and these are segments"


def run(job: EventsJob, output: Path) -> None:
    notes = Notes()
    try:
        comparisons, files = _leave_one_subject_out(job, notes)
    except (UnsupportedError, MethodError) as error:
        status = "failed" if isinstance(error, MethodError) else "skipped"
        write_parts(output, {"notices": [_notice(job, status, str(error))]})
        return
    where = {"study": job.study, "dataset": job.dataset}
    tables = {
        "events": [where | row for row in score_rows(comparisons)],
        "notices": [_notice(job, "adapted", line) for line in notes.lines()],
    }
    with atomic_folder(output) as folder:
        write_parts(folder, tables)
        for name, text in files.items():
            write_text(folder / name, text)


def _leave_one_subject_out(job: EventsJob, notes: Notes) -> tuple[list[Comparison], dict[str, str]]:
    """Each recording's annotated and predicted seizures, and the files to keep."""
    segments = read_parquet(Path(job.dataset_folder, SEGMENTS_FILE))[0].to_pydict()
    recordings = _recordings(job, segments)
    subjects = sorted({str(recording.subject) for recording in recordings})
    groups = np.unique(segments["group"], return_inverse=True)[1]
    group_of = dict(zip(segments["subject"], groups, strict=True))
    chain, rows = _training_rows(job, segments, groups)
    settings = job.source.settings
    options = ReadOptions(unit=settings.get("unit"))
    comparisons, files = [], {THRESHOLDS_FILE: "subject\tthreshold\n"}
    seed = derive_seed(job.seed, "events")
    for subject in subjects:
        others = rows.subset(rows.groups != group_of.get(subject, -1))
        try:
            learner = fit_rows(chain, others, seed)
        except UnsupportedError as error:
            raise UnsupportedError(f"without {subject}, {error}") from error
        rule = with_threshold(chain.rule, choose_threshold(chain, others, seed))
        detector = Detector(chain.model_copy(update={"rule": rule}), learner)
        files[THRESHOLDS_FILE] += f"{subject}\t{rule.threshold:g}\n"
        for recording in (r for r in recordings if r.subject == subject):
            found = scan(detector, open_for(detector, recording.path, options))
            name = recording.events_path or events_name(PurePosixPath(recording.relative_path))
            files[f"{PREDICTED_FOLDER}/{name}"] = events_text(found)
            if found.warnings:
                notes.add(
                    "recordings with flat or missing channels, or with another montage, were "
                    "adapted; `ictalbench detect` on one says how",
                    recording.relative_path.name,
                )
            reference = [(event.onset, event.end) for event in recording.events]
            # As they are written, so that `ictalbench score` on the files gives the same figures.
            predicted = [(round(s.onset, 2), round(s.end, 2)) for s in found.seizures]
            comparisons.append(Comparison(subject, found.duration, reference, predicted))
    return comparisons, files


def _recordings(job: EventsJob, segments: dict[str, list[Any]]) -> list[AnnotatedRecording]:
    is_file = job.source.path is not None or job.dataset == "siena"
    are_windows = all(
        source.lower().endswith((".edf", ".bdf")) and id_.startswith(f"{source}#")
        for id_, source in zip(segments["id"], segments["source"], strict=True)
    )
    if not (is_file and are_windows and set(segments["label"]) <= {BACKGROUND, SEIZURE}):
        raise UnsupportedError(_NOT_ANNOTATED)
    path = job.source.path or siena_path()
    recordings = annotated_recordings(path, encoding=job.source.settings.get("encoding"))
    if not any(recording.events for recording in recordings):
        raise UnsupportedError("no recording has the times of a seizure")
    subjects = {recording.subject for recording in recordings}
    if None in subjects or len(subjects) < 2 or not set(segments["subject"]) <= subjects:
        raise UnsupportedError(
            "leaving one subject out needs two or more known subjects: name the files "
            "sub-ID_..., or give each subject a folder"
        )
    return recordings


def _training_rows(
    job: EventsJob, segments: dict[str, list[Any]], groups: Integers
) -> tuple[Chain, TrainingRows]:
    view, facts = job.view, read_audit(job.dataset_folder)
    matrix = read_features(view.files).usable_matrix(view.parts)
    columns, *more = selected_columns(list(matrix.columns), view.selection).values()
    if more:
        raise UnsupportedError("a detector takes one feature set, not its combinations")
    cell = Cell(
        **view.model_dump(include={"extraction", "component", "parts", "selection"}),
        classifier=job.classifier,
    )
    rate, classes = facts["sampling_rate"], (BACKGROUND, SEIZURE)
    chain = plan_chain(cell, rate, facts["channels"], segments["samples"], columns, classes)
    by_segment = (
        np.array([classes.index(label) for label in segments["label"]]),
        groups,
        *places(segments["id"], segments["recording"]),
    )
    by_row = (values[matrix.segments] for values in by_segment)
    return chain, TrainingRows(matrix.values(columns), *by_row)


def _notice(job: EventsJob, status: str, reason: str) -> dict[str, str]:
    return {
        "study": job.study,
        "experiment": job.view.experiment,
        "dataset": job.dataset,
        "decomposition": job.view.extraction.decomposition_name,
        "component": job.view.component,
        "feature_set": job.view.selection.name,
        "classifier": job.classifier.name,
        "status": status,
        "reason": reason,
    }

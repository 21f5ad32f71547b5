"""Trains a detector on a data set."""

import functools
import importlib.metadata
import os
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ictalbench.chain.preparation import adaptations
from ictalbench.chain.selection import selected_columns
from ictalbench.chain.spec import Cell
from ictalbench.config.project import Project, load_project
from ictalbench.config.schema import Task
from ictalbench.datasets.layouts.uci import seizure_label
from ictalbench.datasets.load import open_dataset
from ictalbench.datasets.model import Segment, SegmentStream
from ictalbench.datasets.sources import ensure_available
from ictalbench.detection.detector import Detector
from ictalbench.detection.streaming.smoothing import EventRule
from ictalbench.detection.streaming.stream import with_threshold
from ictalbench.detection.training.cells import find_cell
from ictalbench.detection.training.data import segment_features
from ictalbench.detection.training.fitting import (
    TrainingRows,
    choose_threshold,
    fit_rows,
    places,
    plan_chain,
)
from ictalbench.errors import DataError, UnsupportedError, nearest_name
from ictalbench.evaluation.tasks import UNUSED, ResolvedTask, default_tasks, resolve_task
from ictalbench.recordings.notes import Notes
from ictalbench.seeds import derive_seed

_RECORDED_VERSIONS = ("ictalbench", "numpy", "scipy", "scikit-learn")


def train_detector(
    data: str | os.PathLike[str],
    *,
    study: str | None = None,
    experiment: str | None = None,
    decomposition: str | None = None,
    component: str | None = None,
    feature_set: str | None = None,
    classifier: str | None = None,
    task: str | None = None,
    exclude_subjects: Collection[str] = (),
    threshold: float | None = None,
    **settings: Any,
) -> Detector:
    """Train the reference method, or the cell that the names pick, on a data set's name or path.

    The last class of `task` is the seizure class. `settings` are those of `load_dataset`.
    """
    with_threshold(EventRule(), threshold)  # refused before the work, not after it
    project = load_project({"studies": [study]} if study else None, "--study")
    axes = {
        "experiment": experiment,
        "decomposition": decomposition,
        "component": component,
        "feature_set": feature_set,
        "classifier": classifier,
    }
    names = {axis: name for axis, name in axes.items() if name is not None}
    cell, tasks = find_cell(project, project.selected[0] if study else None, names)
    stream, own_tasks = _open(project, data, settings)
    excluded = [exclude_subjects] if isinstance(exclude_subjects, str) else exclude_subjects
    stream.segments = _without(stream.segments, excluded, data)
    # As in the events study, so that its figures for a subject can be had again.
    seed = derive_seed(project.settings.seed, "events")
    choose_task = functools.partial(_task, task, tasks, own_tasks)
    try:
        detector = _train(stream, cell, choose_task, threshold, seed)
    except UnsupportedError as error:
        raise DataError(f"{data}: no detector can be trained: {error}.") from error
    detector.provenance.update(
        study=project.selected[0].name if study else None,
        excluded_subjects=sorted(excluded),
        seed=project.settings.seed,
        versions={name: importlib.metadata.version(name) for name in _RECORDED_VERSIONS},
    )
    return detector


def _train(
    stream: SegmentStream,
    cell: Cell,
    choose_task: Callable[[list[str], list[str]], ResolvedTask],
    threshold: float | None,
    seed: int,
) -> Detector:
    notes, rate = Notes(), stream.sampling_rate
    table, audit = segment_features(stream, cell, notes)
    if not table.column_names:
        raise UnsupportedError(" ".join(["no segment gives a feature.", *notes.lines()])[:-1])
    labels = [segment.label for segment in table.segments]
    ids = [segment.id for segment in table.segments]
    task = choose_task(list(dict.fromkeys(labels)), ids)
    classes = task.class_of_labels(labels)
    used = np.flatnonzero(classes != UNUSED)
    (columns,) = selected_columns(table.column_names, cell.selection).values()
    lengths = [table.lengths[at] for at in used]
    chain = plan_chain(cell, rate, stream.channels, lengths, columns, list(task.classes))

    group_of = dict(zip(audit.segments["id"], audit.segments["group"], strict=True))
    groups = np.unique([group_of[id_] for id_ in ids], return_inverse=True)[1]
    by_segment = (classes, groups, *places(ids, [s.recording for s in table.segments]))
    rows = TrainingRows(table.values(columns), *(own[table.owners] for own in by_segment))
    rows = rows.subset(rows.classes != UNUSED)
    learner = fit_rows(chain, rows, seed)
    fitted = None if threshold else choose_threshold(chain, rows, seed)

    levels = [table.amplitudes[at] for at in used if table.amplitudes[at] > 0]
    amplitude = tuple(np.percentile(levels, [5, 95]).tolist()) if levels else None
    rule = with_threshold(chain.rule, threshold or fitted)
    notes.extend(adaptations(rate, cell.extraction.preparation))
    counts = np.bincount(classes[used]).tolist()
    provenance = {
        "dataset": stream.name,
        "digest": audit.facts["digest"],
        "task": task.name,
        "seizure_class_guessed": task.assumption is not None,
        "segments": dict(zip(task.classes, counts, strict=True)),
        "subjects": sorted({table.segments[at].subject or "" for at in used} - {""}),
        "threshold": "given" if threshold else "cross-validated" if fitted else "default",
        "notes": [*stream.notes, *notes.lines()],
    }
    chain = chain.model_copy(update={"rule": rule, "amplitude": amplitude})
    return Detector(chain, learner, provenance)


def _open(
    project: Project, data: str | os.PathLike[str], settings: dict[str, Any]
) -> tuple[SegmentStream, list[Task]]:
    """A data set of the config, with its tasks; but a file or folder of that name goes first."""
    if not isinstance(data, str) or os.path.lexists(data):
        return open_dataset(Path(data), **settings), []
    if (entry := project.datasets.get(data)) is None:
        return open_dataset(data, **settings), []
    settings = {**entry.settings, **settings}
    if entry.path is not None:
        return open_dataset(Path(entry.path), **{"name": data, **settings}), entry.tasks
    ensure_available(data, **settings)
    return open_dataset(data, **settings), entry.tasks


def _without(
    segments: Iterator[Segment], excluded: Collection[str], data: object
) -> Iterator[Segment]:
    """BIDS's prefix `sub-` may be left off."""
    unwanted = {name.removeprefix("sub-") for name in excluded}
    seen = set()
    for segment in segments:
        seen.add(subject := segment.subject or "")
        if subject.removeprefix("sub-") not in unwanted:
            yield segment
    for name in excluded:
        if not seen & {name, f"sub-{name}", name.removeprefix("sub-")}:
            raise DataError(f"{data}: has no subject '{name}'. {nearest_name(name, seen - {''})}")
    if unwanted and len(unwanted) == len(seen):
        raise DataError(f"{data}: every subject is excluded.")


def _task(
    name: str | None,
    of_study: Sequence[Task],
    of_dataset: Sequence[Task],
    labels: list[str],
    ids: list[str],
) -> ResolvedTask:
    """The named task; else the study's first that fits these labels; else one of all labels."""
    if name is not None:
        classes = next((t.classes for t in [*of_study, *of_dataset] if t.name == name), None)
        return resolve_task(name, classes, labels)
    for task in of_study:
        with suppress(UnsupportedError):
            return resolve_task(task.name, task.classes, labels)
    for task in of_dataset:  # it says which label is the seizure class
        with suppress(UnsupportedError):
            if len((found := resolve_task(task.name, task.classes, labels)).classes) == len(labels):
                return found
    return default_tasks(labels, seizure_label(ids, labels))[0]

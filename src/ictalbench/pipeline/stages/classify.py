"""Predicts out of fold, for every task and cell of one job."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ictalbench.analysis.protocols import PUBLISHED, STRICT, TaskSplits, resolve_tasks
from ictalbench.chain.cross_validation import cross_validate
from ictalbench.chain.selection import selected_columns
from ictalbench.chain.spec import Classifier
from ictalbench.config.jobs import ClassifyJob, View
from ictalbench.errors import MethodError, UnsupportedError
from ictalbench.evaluation.tasks import UNUSED
from ictalbench.seeds import derive_seed
from ictalbench.storage.dataset import StoredDataset, read_dataset
from ictalbench.storage.features import FeatureMatrix, read_features
from ictalbench.storage.predictions import Account, Outcome, Predictions, write_predictions

Obstacle = UnsupportedError | MethodError


def run(job: ClassifyJob, output: Path) -> None:
    dataset = read_dataset(job.dataset_folder)
    tasks = {
        name: task
        if isinstance(task, UnsupportedError)
        else TaskSplits(task, dataset, job.dataset, job.seed)
        for name, task in resolve_tasks(job.tasks, dataset)
    }
    protocols = [PUBLISHED, STRICT] if job.published_split else [STRICT]
    outcomes: list[Outcome] = []
    for view in job.views:
        for feature_set, matrix in _matrices(view):
            for name, task in tasks.items():
                for classifier in job.classifiers:
                    for protocol in protocols:
                        keys = {
                            "task": name,
                            "decomposition": view.extraction.decomposition_name,
                            "component": view.component,
                            "feature_set": feature_set,
                            "classifier": classifier.name,
                            "protocol": protocol,
                        }
                        account = Account(view.experiment, keys)
                        outcomes.append(
                            _attempt(job, dataset, view, matrix, task, classifier, account)
                        )
    write_predictions(output, outcomes, dataset.ids, job.model_dump(mode="json"))


def _matrices(view: View) -> Iterator[tuple[str, FeatureMatrix | Obstacle]]:
    """The features of each cell that the view stands for, or why there are none."""
    try:
        matrix = read_features(view.files).usable_matrix(view.parts)
        subsets = selected_columns(list(matrix.columns), view.selection)
    except (UnsupportedError, MethodError) as error:
        yield view.selection.name, error
        return
    for name, columns in subsets.items():
        yield name, dataclasses.replace(matrix, columns={c: matrix.columns[c] for c in columns})


def _attempt(
    job: ClassifyJob,
    dataset: StoredDataset,
    view: View,
    matrix: FeatureMatrix | Obstacle,
    task: TaskSplits | Obstacle,
    classifier: Classifier,
    account: Account,
) -> Outcome:
    """A cell that cannot be computed is accounted for, and loses nothing else."""
    try:
        if not isinstance(task, TaskSplits):
            raise task
        if not isinstance(matrix, FeatureMatrix):
            raise matrix
        return account, _predict(job, dataset, view, matrix, task, classifier, account)
    except (UnsupportedError, MethodError) as error:
        status = "skipped" if isinstance(error, UnsupportedError) else "failed"
        account.notices.append((status, str(error)))
        return account, None


def _predict(
    job: ClassifyJob,
    dataset: StoredDataset,
    view: View,
    matrix: FeatureMatrix,
    task: TaskSplits,
    classifier: Classifier,
    account: Account,
) -> Predictions:
    rows = np.flatnonzero(task.classes[matrix.segments] != UNUSED)
    segments = matrix.segments[rows]
    features, classes = matrix.values(list(matrix.columns))[rows], task.classes[segments]
    if np.isnan(features).all():
        raise UnsupportedError("no segment of this task has a value for any of the features")
    if job.published_split and account.keys["protocol"] == PUBLISHED:
        split = task.published(segments, job.published_split)
        settings = {**classifier.settings, **classifier.published_settings}
        classifier = classifier.model_copy(update={"settings": settings})
        groups = np.arange(len(rows))  # the papers' tuning and validation know no groups either
    else:
        split, groups = task.strict(segments), dataset.groups[segments]
    seed = derive_seed(job.seed, job.dataset, *account.keys.values())
    found = cross_validate(
        features, classes, groups, split.repeats, classifier, view.selection, seed
    )
    table = read_features(view.files)
    account.classes, account.split = dict(task.task.classes), split.description
    account.notices += [("adapted", note) for note in table.adaptations(view.parts)]
    if task.task.assumption:
        account.notices.append(("assumed", task.task.assumption))
    account.milliseconds = {
        **table.milliseconds(view.parts, list(matrix.columns)),
        "predict_ms": 1000 * found.seconds_per_row * len(rows) / len(np.unique(segments)),
    }
    return Predictions(
        found.repeats,
        found.folds,
        segments[found.rows],
        matrix.windows[rows][found.rows],
        classes[found.rows],
        found.predicted,
        found.scores,
    )

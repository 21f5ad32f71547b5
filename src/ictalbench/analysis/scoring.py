"""Scores out-of-fold predictions, and ranks them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from ictalbench.analysis.contrasts import Entrant
from ictalbench.analysis.leaderboard import rank_task
from ictalbench.analysis.protocols import STRICT, segment_classes
from ictalbench.arrays import Floats
from ictalbench.evaluation import metrics
from ictalbench.evaluation.tasks import UNUSED, ResolvedTask
from ictalbench.seeds import derive_seed
from ictalbench.storage.dataset import StoredDataset
from ictalbench.storage.predictions import Account, Outcome, Predictions

Tables = dict[str, list[dict[str, Any]]]


class _Task:
    """The groups of a task, and the resamples of them that all of its cells share."""

    def __init__(
        self, account: Account, dataset: StoredDataset, dataset_name: str, seed: int
    ) -> None:
        name = account.keys["task"]
        task = ResolvedTask(name, {key: tuple(own) for key, own in account.classes.items()})
        used = np.unique(dataset.groups[segment_classes(task, dataset) != UNUSED])
        self.n_groups = len(used)
        self.group_of_segment = np.searchsorted(used, dataset.groups)
        self.weights = metrics.bootstrap_weights(len(used), derive_seed(seed, dataset_name, name))
        sampled = dataset.weights is not None and (dataset.weights != 1).any()
        self.stands_for = dataset.weights if sampled else None
        self.entrants: list[Entrant] = []


def score_outcomes(
    outcomes: Iterable[Outcome],
    dataset: StoredDataset,
    study: str,
    dataset_name: str,
    seed: int,
    rank: bool,
) -> Tables:
    """The rows that one study on one data set adds to each table."""
    tables: Tables = defaultdict(list)
    tasks: dict[str, _Task] = {}
    for account, predictions in outcomes:
        cell = {"study": study, "experiment": account.experiment, "dataset": dataset_name}
        cell |= account.keys
        protocol = cell.pop("protocol")
        tables["notices"] += [
            {**cell, "protocol": protocol, "status": status, "reason": reason}
            for status, reason in account.notices
        ]
        if predictions is None:
            continue
        identity = repr((cell["task"], account.classes))
        if identity not in tasks:
            tasks[identity] = _Task(account, dataset, dataset_name, seed)
        task = tasks[identity]
        by_group = _score({**cell, "protocol": protocol}, account, predictions, task, tables)
        if protocol == STRICT:
            total = sum(account.milliseconds.values())
            tables["costs"].append({**cell, **account.milliseconds, "total_ms": total})
        if protocol == STRICT and rank:
            hits, row = np.einsum("gii->gi", by_group).copy(), tables["scores"][-1]
            scores = row["auc"], row["balanced_accuracy_low"]
            names = account.method, account.origin, account.relative_of
            task.entrants.append(Entrant(cell, hits, by_group.sum(axis=2), *scores, *names))
    for task in tasks.values():
        if task.entrants:
            for name, rows in rank_task(task.entrants, task.weights).items():
                tables[name] += rows
    return tables


def _score(
    keys: dict[str, str], account: Account, found: Predictions, task: _Task, tables: Tables
) -> Floats:
    """Add a cell's rows to `tables`, and return its confusion matrix for each group.

    Where the background was sampled, each row weighs as the windows that it stands for, so scores
    are those of the whole recordings. The table `confusion` counts the rows that were tested.
    """
    classes = list(account.classes)
    outcome = found.true, found.predicted, task.group_of_segment[found.segment]
    by_group = counts = metrics.confusion_by_group(*outcome, len(classes), task.n_groups)
    stands_for = None if task.stands_for is None else task.stands_for[found.segment]
    if stands_for is not None:
        by_group = metrics.confusion_by_group(*outcome, len(classes), task.n_groups, stands_for)
    measures = metrics.with_intervals(by_group, task.weights)
    overall = {name: float(value) for name, value in measures.items() if not value.ndim}
    of_classes = {name: values.tolist() for name, values in measures.items() if values.ndim}
    tables["scores"].append(
        {
            **keys,
            **overall,
            **{name: own[-1] for name, own in of_classes.items() if not name.startswith("npv")},
            "n": len(found.true),
            "auc": metrics.area_under_curve(found.true, found.scores, stands_for),
            "n_groups": int(np.count_nonzero(by_group.any(axis=(1, 2)))),
            "repeats": int(found.repeat.max()) + 1,
            "split": account.split,
            "positive": classes[-1],
            "method": account.method,
        }
    )
    for at, (true, row) in enumerate(zip(classes, counts.sum(axis=0), strict=True)):
        own = {name: values[at] for name, values in of_classes.items()}
        tables["class_scores"].append({**keys, "class": true, **own})
        tables["confusion"] += [
            {**keys, "true": true, "predicted": predicted, "count": int(count)}
            for predicted, count in zip(classes, row, strict=True)
        ]
    return by_group

"""Scores out-of-fold predictions, and ranks them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from ictalbench.analysis.leaderboard import Entrant, rank_task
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
            hits, auc = np.einsum("gii->gi", by_group).copy(), tables["scores"][-1]["auc"]
            task.entrants.append(Entrant(cell, hits, by_group.sum(axis=2), auc))
    for task in tasks.values():
        if task.entrants:
            for name, rows in rank_task(task.entrants, task.weights).items():
                tables[name] += rows
    return tables


def _score(
    keys: dict[str, str], account: Account, found: Predictions, task: _Task, tables: Tables
) -> Floats:
    """Add a cell's rows to `tables`, and return its confusion matrix for each group."""
    classes = list(account.classes)
    by_group = metrics.confusion_by_group(
        found.true,
        found.predicted,
        task.group_of_segment[found.segment],
        len(classes),
        task.n_groups,
    )
    confusion, replicates = by_group.sum(axis=0), metrics.resampled(task.weights, by_group)
    tested_groups = int(np.count_nonzero(by_group.any(axis=(1, 2))))
    if tested_groups < 2:  # resampling one group would claim certainty
        replicates = np.full_like(replicates, np.nan)
    overall = metrics.overall_measures(confusion)
    overall |= _intervals(metrics.overall_measures(replicates), "accuracy", "balanced_accuracy")
    of_classes = metrics.class_measures(confusion)
    of_classes |= _intervals(metrics.class_measures(replicates), *of_classes)
    tables["scores"].append(
        {
            **keys,
            **{name: float(value) for name, value in overall.items()},
            **{name: own[-1] for name, own in of_classes.items() if not name.startswith("npv")},
            "n": len(found.true),
            "auc": metrics.area_under_curve(found.true, found.scores),
            "n_groups": tested_groups,
            "repeats": int(found.repeat.max()) + 1,
            "split": account.split,
            "positive": classes[-1],
            "method": account.method,
        }
    )
    for at, true in enumerate(classes):
        own = {name: values[at] for name, values in of_classes.items()}
        tables["class_scores"].append({**keys, "class": true, **own})
        tables["confusion"] += [
            {**keys, "true": true, "predicted": predicted, "count": int(count)}
            for predicted, count in zip(classes, confusion[at], strict=True)
        ]
    return by_group


def _intervals(replicates: dict[str, Floats], *names: str) -> dict[str, Floats]:
    return {
        f"{name}_{end}": values
        for name in names
        for end, values in zip(("low", "high"), metrics.interval(replicates[name]), strict=True)
    }

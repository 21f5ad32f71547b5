"""The reference method's `strict` scores against the plain baseline and the targets.

    python benchmarks/reference_scores.py

Exits with status 1 if a score is below the plain baseline.
"""

import sys
import time
from dataclasses import dataclass
from functools import cache

import numpy as np
from threadpoolctl import threadpool_limits

from ictalbench import load_dataset
from ictalbench.arrays import Floats, Integers
from ictalbench.chain.cross_validation import cross_validate
from ictalbench.chain.extraction import cell_features
from ictalbench.chain.spec import Cell
from ictalbench.config.project import load_project
from ictalbench.datasets.audit.facts import DatasetAudit
from ictalbench.datasets.load import open_dataset
from ictalbench.detection.training.cells import find_cell
from ictalbench.errors import IctalbenchError
from ictalbench.evaluation.splits import strict_folds
from ictalbench.evaluation.tasks import UNUSED, resolve_task

SEEDS = range(5)

#: Data set, task, measure, plain baseline and target, in percent.
ROWS = [
    ("bonn", "A-D-E", "accuracy", 98.5, 99.3),
    ("bonn", "AB-CD-E", "accuracy", 98.6, 99.2),
    ("bonn", "ABCD-E", "accuracy", 98.8, 99.4),
    ("bonn", "A-B-C-D-E", "accuracy", 87.5, 90.0),
    ("bern-barcelona", "nonfocal-focal", "accuracy", 83.0, 86.0),
    ("siena", "background-seizure", "balanced accuracy", 84.9, 90.0),
]


@dataclass(frozen=True)
class Table:
    features: Floats
    labels: list[str]
    groups: Integers
    groups_are_subjects: bool
    ms_a_channel: float


@cache
def reference_cell() -> Cell:
    return find_cell(load_project(), None, {})[0]


@cache
def feature_table(name: str) -> Table:
    stream = open_dataset(name)
    audit = DatasetAudit(stream)
    for segment in stream.segments:
        audit.add(segment)
    found = audit.finish()
    dataset = load_dataset(name)
    cell_features(dataset.signals[:1], dataset.sampling_rate, reference_cell())  # imports
    start = time.process_time()
    columns = cell_features(dataset.signals, dataset.sampling_rate, reference_cell())
    seconds = time.process_time() - start
    return Table(
        np.column_stack(list(columns.values())),
        found.segments["label"],
        np.unique(found.segments["group"], return_inverse=True)[1],
        found.facts["subjects_known"],
        1000 * seconds / len(dataset) / len(dataset.channels),
    )


def score(table: Table, task: str, measure: str, seed: int) -> tuple[float, float]:
    """The score in percent, and the CPU seconds that a fold takes."""
    classes = resolve_task(task, None, sorted(set(table.labels))).class_of_labels(table.labels)
    used = classes != UNUSED
    features, classes, groups = table.features[used], classes[used], table.groups[used]
    folds = strict_folds(classes, groups, groups_are_subjects=table.groups_are_subjects, seed=seed)
    cell, start = reference_cell(), time.process_time()
    found = cross_validate(
        features, classes, groups, [folds], cell.classifier, cell.selection, seed
    )
    seconds = (time.process_time() - start) / len(folds)
    true = classes[found.rows]
    right = found.predicted == true
    recalls = np.bincount(true, right) / np.bincount(true)
    return 100 * (right if measure == "accuracy" else recalls).mean(), seconds


def main() -> int:
    print("| Data set | Task | Measure | Baseline | Target | Mean | Seeds | Features | A fold |")
    print("| --- " * 9 + "|")
    behind = False
    for name, task, measure, baseline, target in ROWS:
        table = feature_table(name)
        scores, seconds = np.transpose([score(table, task, measure, seed) for seed in SEEDS])
        behind |= scores.mean() < baseline
        print(
            f"| {name} | {task} | {measure} | {baseline} | {target} | {scores.mean():.2f} "
            f"| {scores.min():.1f}-{scores.max():.1f} | {table.ms_a_channel:.2f} ms "
            f"| {np.median(seconds):.2f} s |"
        )
    return int(behind)


if __name__ == "__main__":
    try:
        with threadpool_limits(1):
            sys.exit(main())
    except IctalbenchError as error:
        sys.exit(str(error))

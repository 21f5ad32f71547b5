"""Reads the folder that the `dataset` rule writes."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ictalbench.arrays import Floats, Integers
from ictalbench.chain.spec import SIGNAL
from ictalbench.storage.damage import reading
from ictalbench.storage.layout import AUDIT_FILE, SEGMENTS_FILE, SHARD_FILE
from ictalbench.storage.parquet import read_parquet


@dataclass(frozen=True)
class StoredDataset:
    """One entry for each segment, in the order in which they were read."""

    folder: Path
    #: What the audit found; see `ictalbench.datasets.audit.facts`.
    facts: dict[str, Any]
    ids: list[str]
    subjects: list[str | None]
    #: Positions in `label_names`, which has the labels in the order of their first appearance.
    labels: Integers
    label_names: list[str]
    groups: Integers
    #: How many windows each one stands for, where the background was sampled; else None.
    weights: Floats | None = None

    def signals(self, numbers: Collection[int]) -> dict[int, Floats]:
        from ictalbench.storage.signals import Shard

        return {
            segment.number: segment.decomposed.components[SIGNAL]
            for path in sorted(self.folder.glob(SHARD_FILE.format(shard="*")))
            for segment in Shard(path).read(numbers=numbers)
        }


def read_audit(folder: str | Path) -> dict[str, Any]:
    path = Path(folder, AUDIT_FILE)
    with reading(path):
        return dict(json.loads(path.read_bytes()))


def read_dataset(folder: str | Path) -> StoredDataset:
    columns = read_parquet(Path(folder, SEGMENTS_FILE))[0].to_pydict()
    label_codes = {label: code for code, label in enumerate(dict.fromkeys(columns["label"]))}
    return StoredDataset(
        Path(folder),
        read_audit(folder),
        columns["id"],
        columns["subject"],
        np.array([label_codes[label] for label in columns["label"]]),
        list(label_codes),
        np.unique(columns["group"], return_inverse=True)[1],
        np.array(columns["weight"]) if "weight" in columns else None,
    )

"""Reads a data set once, and stores it in shards with its audit."""

import json
from contextlib import ExitStack
from pathlib import Path

import pyarrow as pa

from ictalbench.chain.components import decompose
from ictalbench.config.jobs import DatasetJob
from ictalbench.datasets.audit.facts import DatasetAudit
from ictalbench.datasets.load import open_dataset
from ictalbench.files import atomic_folder, write_text
from ictalbench.storage.layout import AUDIT_FILE, SEGMENTS_FILE, SHARD_FILE
from ictalbench.storage.parquet import write_parquet
from ictalbench.storage.signals import StoredSegment, writing_shard


def run(job: DatasetJob, output: Path) -> None:
    if job.path is None:
        stream = open_dataset(job.dataset, **job.settings)
    else:
        stream = open_dataset(Path(job.path), **{"name": job.dataset, **job.settings})
    audit = DatasetAudit(stream)
    with atomic_folder(output) as folder, ExitStack() as stack:
        shards = [
            stack.enter_context(writing_shard(folder / SHARD_FILE.format(shard=shard)))
            for shard in range(job.shards)
        ]
        # Dealt out in turn, because the count of segments is known only at the end.
        for number, segment in enumerate(stream.segments):
            audit.add(segment)
            whole = decompose(segment.id, segment.signal, stream.sampling_rate, None, 0)
            shards[number % job.shards].add(StoredSegment(number, segment.label, whole))
        result = audit.finish()
        write_parquet(folder / SEGMENTS_FILE, pa.table(result.segments), {"settings": job.settings})
        write_text(folder / AUDIT_FILE, json.dumps(result.facts, indent=1))

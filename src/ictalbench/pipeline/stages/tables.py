"""Joins the parts of each table, and judges the published claims."""

from pathlib import Path

import pyarrow as pa

from ictalbench.claims.matching import compare_with_earlier_work, judge_claims
from ictalbench.config.jobs import TablesJob
from ictalbench.storage.parquet import read_parquet
from ictalbench.storage.tables import CELL_COLUMNS, SCHEMAS, as_table, write_table

_FROM_CLAIMS = {"claims": judge_claims, "comparisons": compare_with_earlier_work}
#: Their rows come in the order of the jobs, which depends on `fan_out`.
_SORTED_BY = {
    **dict.fromkeys(
        ("scores", "class_scores", "confusion", "notices"), (*CELL_COLUMNS, "protocol")
    ),
    "costs": CELL_COLUMNS,
    "ranking": ("study", "dataset", "task"),
    "best": ("study", "dataset", "task"),
    "axes": ("study", "dataset", "task"),
}


def run(job: TablesJob, output: Path) -> None:
    tables = {name: _joined(name, job.parts) for name in SCHEMAS if name not in _FROM_CLAIMS}
    frames = {name: table.to_pandas() for name, table in tables.items()}
    for name, judge in _FROM_CLAIMS.items():
        tables[name] = as_table(
            name, [row for study in job.studies for row in judge(study, frames)]
        )
    settings = {"studies": {study.name: study.datasets for study in job.studies}, "seed": job.seed}
    for name, table in tables.items():
        write_table(name, table, settings)


def _joined(name: str, folders: tuple[str, ...]) -> pa.Table:
    paths = [Path(folder, f"{name}.parquet") for folder in folders]
    parts = [read_parquet(path)[0] for path in paths if path.exists()]
    table = pa.concat_tables([as_table(name, []), *parts])
    if name in _SORTED_BY:
        table = table.sort_by([(column, "ascending") for column in _SORTED_BY[name]])
    return table.combine_chunks()

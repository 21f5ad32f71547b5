"""The result tables: their columns, and their Parquet and CSV files."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ictalbench.files import atomic_folder, write_text
from ictalbench.storage.layout import COSTS, RESULTS, TABLE
from ictalbench.storage.parquet import read_parquet, write_parquet
from ictalbench.storage.schemas import COLUMNS
from ictalbench.storage.schemas.sections import CELL, Section

Row = Mapping[str, Any]

_TYPES = {"text": pa.string(), "int": pa.int64(), "float": pa.float64(), "bool": pa.bool_()}


def _schema(sections: list[Section]) -> pa.Schema:
    return pa.schema([(name, _TYPES[kind]) for kind, names in sections for name in names.split()])


CELL_COLUMNS = CELL[1].split()
SCHEMAS: dict[str, pa.Schema] = {name: _schema(sections) for name, sections in COLUMNS.items()}


def as_table(name: str, rows: Iterable[Row]) -> pa.Table:
    """Absent text is empty; any other absent value is null."""
    rows = list(rows)
    schema = SCHEMAS[name]
    if unknown := set().union(*rows) - set(schema.names):
        raise KeyError(f"the table '{name}' has no column {sorted(unknown)}")
    return pa.table(
        {
            field.name: pa.array(
                [row.get(field.name, "" if field.type == pa.string() else None) for row in rows],
                field.type,
                from_pandas=True,
            )
            for field in schema
        }
    )


def write_parts(folder: Path, tables: Mapping[str, Iterable[Row]]) -> None:
    """Write one job's share of the result tables."""
    with atomic_folder(folder) as scratch:
        for name, rows in tables.items():
            write_parquet(scratch / f"{name}.parquet", as_table(name, rows), {"table": name})


def table_path(name: str, extension: str = "parquet", results: Path = Path(RESULTS)) -> Path:
    # Timings differ from run to run, so they stay out of the folder of reproducible tables.
    path = Path((COSTS if name == "costs" else TABLE).format(table=name, extension=extension))
    return results / path.relative_to(RESULTS)


def write_table(
    name: str, table: pa.Table, settings: Mapping[str, Any], results: Path = Path(RESULTS)
) -> None:
    write_parquet(
        table_path(name, "parquet", results), table, {"table": name, "settings": settings}
    )
    write_text(table_path(name, "csv", results), as_csv(table.to_pandas()))


def read_table(name: str, results: Path = Path(RESULTS)) -> pd.DataFrame:
    return read_parquet(table_path(name, "parquet", results))[0].to_pandas()


def as_csv(frame: pd.DataFrame) -> str:
    """CSV in which no text can run as a spreadsheet's formula."""
    safe = frame.rename(columns=_as_plain_text)
    for column in safe.select_dtypes(exclude=["number", "bool"]):
        safe[column] = safe[column].map(_as_plain_text)
    return str(safe.to_csv(index=False, lineterminator="\n"))


def _as_plain_text(value: Any) -> Any:
    risky = isinstance(value, str) and value.lstrip(" ")[:1] in tuple("=+-@\t\r\n")
    return f"'{value}" if risky else value

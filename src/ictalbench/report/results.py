"""Everything that the page is made from."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ictalbench.config.jobs import ReportJob
from ictalbench.datasets.known.catalogue import KNOWN_DATASETS
from ictalbench.report.wording import is_synthetic
from ictalbench.storage.dataset import read_audit
from ictalbench.storage.tables import CELL_COLUMNS, SCHEMAS, read_table

_NO_SUBJECTS = (
    "Its subjects are not known, so even the strict protocol is not patient-independent: segments "
    "of one patient can be on both sides of a split."
)


@dataclass(frozen=True)
class Dataset:
    name: str
    #: What its audit found.
    facts: dict[str, Any]
    title: str = ""
    citation: str = ""
    terms: str = ""
    caveats: tuple[str, ...] = ()

    @property
    def tag(self) -> str:
        """The briefest caveat, which goes wherever the name heads a score."""
        if is_synthetic(self.name):
            return "synthetic data"
        return "" if self.facts["subjects_known"] else "no patient IDs"


@dataclass(frozen=True)
class Results:
    job: ReportJob
    tables: dict[str, pd.DataFrame]
    datasets: dict[str, Dataset]

    def of_study(self, table: str, study: str) -> pd.DataFrame:
        return self.tables[table][self.tables[table]["study"] == study]

    @functools.cached_property
    def cell_numbers(self) -> dict[tuple[str, ...], int]:
        """The position of each scored cell in the data that the page's script reads."""
        cells = dict.fromkeys(rows(self.tables["scores"][CELL_COLUMNS]))
        return {tuple(cell): number for number, cell in enumerate(cells)}

    def number_of(self, row: Any) -> int | None:
        return self.cell_numbers.get(tuple(getattr(row, column) for column in CELL_COLUMNS))

    def caveats(self, names: Iterable[str]) -> dict[str, list[str]]:
        """Each caveat of these data sets, with those that it holds for."""
        wanted, found = set(names), dict[str, list[str]]()
        for dataset in (own for own in self.datasets.values() if own.name in wanted):
            for caveat in dataset.caveats:
                found.setdefault(caveat, []).append(dataset.name)
        return found

    def in_order(self, frame: pd.DataFrame) -> pd.DataFrame:
        """By data set, in the run's order, with synthetic ones last."""
        order = {name: at for at, name in enumerate(self.datasets)}
        return frame.sort_values("dataset", key=lambda names: names.map(order), kind="stable")


def rows(frame: pd.DataFrame) -> Iterable[Any]:
    return frame.itertuples(index=False)


def read_results(job: ReportJob) -> Results:
    names = sorted(job.datasets, key=is_synthetic)
    datasets = {name: describe_dataset(name, read_audit(job.datasets[name])) for name in names}
    return Results(job, {name: read_table(name) for name in SCHEMAS}, datasets)


def describe_dataset(name: str, facts: dict[str, Any]) -> Dataset:
    if known := KNOWN_DATASETS.get(name):
        return Dataset(name, facts, known.title, known.citation, known.terms, known.caveats)
    return Dataset(name, facts, caveats=() if facts["subjects_known"] else (_NO_SUBJECTS,))

"""Finds the stored results that no study uses any more, and deletes them."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ictalbench.config.project import load_project
from ictalbench.errors import IctalbenchError
from ictalbench.pipeline.file_digests import file_digest
from ictalbench.pipeline.plan import Plan
from ictalbench.pipeline.records import TIMESTAMP_FILE, ResultsFolder
from ictalbench.pipeline.rules import Rules
from ictalbench.pipeline.selections import remembered_selections
from ictalbench.storage import layout

#: Results from before there were records. Only names as narrow as these cannot be a user's.
_WITHOUT_RECORD = re.compile(
    r"results/(cache/components|features)/[^/]+/[^/]+-[0-9a-f]{8}/"
    r"part-\d+\.(npz|parquet)"
)


@dataclass
class InUse:
    outputs: set[str] = field(default_factory=set)
    #: What could not be planned now. All results of these names are kept.
    unknown: set[str] = field(default_factory=set)


def find_in_use(folder: ResultsFolder) -> InUse:
    """By every study of the config, chosen or not, and by the last run of each selection."""
    in_use = InUse()
    for name, study in load_project().studies.items():
        _add_plan(in_use, {"studies": [name]}, "the config", [name, *study.datasets])
    for selection in remembered_selections(folder):
        names = selection["datasets"]
        _add_plan(in_use, selection["overrides"], selection["origin"], names)
    return in_use


def _add_plan(in_use: InUse, overrides: Mapping[str, Any], origin: str, names: list[str]) -> None:
    try:
        plan = Plan(load_project(overrides, origin))
    except IctalbenchError:
        in_use.unknown.update(names)
        return
    in_use.outputs.update(output for rule in plan.every_rule() for output in rule.jobs)
    in_use.unknown.update(plan.missing)
    in_use.unknown.update(study.name for study in plan.studies if not study.datasets)


def unused_files(folder: ResultsFolder, in_use: InUse) -> dict[str, list[Path]]:
    """For each unused result, its files. None that we did not write, or that was edited since."""
    rules = Rules()
    last_of_all = {rules.tables.output, rules.report.output}
    unused = {}
    recorded = folder.recorded_outputs()
    for output in recorded:
        record = folder.read_record(output)
        if record and output not in last_of_all and not _is_kept(output, in_use):
            own = {folder.locate(path): found for path, found in record.files.items()}
            place = folder.locate(output)
            unused[output] = [
                path
                for path, found in own.items()
                if _lies_at(path, place) and file_digest(path) == found
            ]
    for output in set(_shards(folder)).difference(recorded):
        if not _is_kept(output, in_use):
            unused[output] = [folder.locate(output)]
    return dict(sorted(unused.items()))


def delete(folder: ResultsFolder, output: str, files: list[Path]) -> None:
    place, record = folder.locate(output), folder.record_file(output)
    for path in [*files, *([place / TIMESTAMP_FILE] if place.is_dir() else []), record]:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise IctalbenchError(f"{path}: cannot be deleted: {error.strerror}.") from error
        for parent in path.parents[: len(path.parts) - len(Path(folder.root).parts) - 1]:
            with suppress(OSError):
                parent.rmdir()  # only if it is empty


def _is_kept(output: str, in_use: InUse) -> bool:
    return output in in_use.outputs or not in_use.unknown.isdisjoint(re.split("[/+]", output))


def _lies_at(path: Path, place: Path) -> bool:
    """A record may have come from anywhere."""
    return path.is_relative_to(place) and ".." not in path.relative_to(place).parts


def _shards(folder: ResultsFolder) -> Iterator[str]:
    for path in folder.locate(layout.RESULTS).rglob("part-*"):
        if _WITHOUT_RECORD.fullmatch(output := folder.planned(path)):
            yield output

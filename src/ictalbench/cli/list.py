"""`ictalbench list`: the names that config files and options can use."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ictalbench.errors import DataError, DataUnavailableError

if TYPE_CHECKING:
    from ictalbench.config.schema import DatasetEntry


def list_names() -> None:
    """List the data sets, methods and studies."""
    from ictalbench.config.catalogue import CLASSIFIERS, DECOMPOSITIONS, builtin_features
    from ictalbench.config.project import load_project

    project = load_project()
    scope = project.scope
    _show("Data sets", {name: _about(name, entry) for name, entry in project.datasets.items()})
    _show(
        "Studies",
        {
            name: study.settings.title + ("" if study.settings.default else " (only when named)")
            for name, study in project.studies.items()
        },
    )
    _show(
        "Whole methods",
        {name: own.title or own.origin for name, own in project.methods.entries.items()},
    )
    _show("Filters", {name: str(band) for name, band in scope.filters.items()})
    decompositions = {name: call.target for name, (call, _) in scope.decompositions.items()}
    _show("Decompositions", {"none": "the signal itself", **DECOMPOSITIONS, **decompositions})
    _show("Features", {name: method.summary for name, method in builtin_features().items()})
    _show(
        "Feature sets",
        {
            name: ", ".join(selection.use or [feature.name for feature in computed.features])
            for name, (computed, selection) in scope.feature_sets.items()
        },
    )
    _show("Classifiers", CLASSIFIERS | {name: c.target for name, c in scope.classifiers.items()})


def _about(name: str, entry: "DatasetEntry") -> str:
    from ictalbench.datasets.known.catalogue import KNOWN_DATASETS
    from ictalbench.datasets.sources import source_files

    about = entry.path or KNOWN_DATASETS[name].title
    try:
        source_files(Path(entry.path) if entry.path else name, **entry.settings)
    except DataError as error:
        absent = entry.path or isinstance(error, DataUnavailableError)
        return f"{about} ({'not here yet' if absent else 'damaged'})"
    return about


def _show(heading: str, entries: Mapping[str, str]) -> None:
    width = max(map(len, entries), default=0)
    print(heading, *(f"  {name:{width}}  {text}" for name, text in entries.items()), "", sep="\n")

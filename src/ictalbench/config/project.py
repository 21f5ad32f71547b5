"""Loads config.yaml and every study, so that any fault shows before a job starts."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ictalbench.bundle import bundle_folder
from ictalbench.config.methods import check_keys, check_settings
from ictalbench.config.parsing import Place, read_yaml, validate
from ictalbench.config.schema import ConfigFile, DatasetEntry, Definitions, StudyFile
from ictalbench.config.scope import Scope, look_up
from ictalbench.config.studies import Study, resolve_study
from ictalbench.datasets.known.catalogue import KNOWN_DATASETS
from ictalbench.errors import nearest_name

LOCAL_FOLDER = Path("config")
STUDY_SUFFIXES = (".yaml", ".yml")
_PATH_READER = "ictalbench.datasets.layouts.recognise:open_path"


@dataclass(frozen=True)
class Project:
    settings: ConfigFile
    scope: Scope
    #: A `path` here is as seen from the working folder.
    datasets: dict[str, DatasetEntry]
    studies: dict[str, Study]
    selected: tuple[Study, ...]


def load_project(
    overrides: Mapping[str, Any] | None = None, origin: str = "the command line"
) -> Project:
    """Read ./config, or the shipped config where there is none. `overrides` came from `origin`."""
    folder = LOCAL_FOLDER if (LOCAL_FOLDER / "config.yaml").exists() else bundle_folder() / "config"
    place, override_place = Place(str(folder / "config.yaml")), Place(origin)
    content = read_yaml(folder / "config.yaml")
    overrides = dict(overrides or {})
    base = validate(ConfigFile, content, place)
    merged = _merged(content, overrides)
    settings = validate(ConfigFile, merged, override_place)
    changed = validate(Definitions, _changed_definitions(merged, overrides), override_place)

    def place_of(key: str) -> Place:
        return (override_place if key in overrides else place) / key

    paths = _study_files(folder)
    wanted = [_study_name(name, paths, place_of("studies")) for name in settings.studies or ()]
    files = {
        name: validate(StudyFile, read_yaml(path), Place(str(path))) for name, path in paths.items()
    }
    scope = Scope()
    datasets: dict[str, DatasetEntry] = {}
    for definitions, where in [(base, place), (changed, override_place)]:
        scope.define(definitions, where)
        datasets |= _datasets(definitions, where, settings.seed)
    shared = set(datasets)
    for name, file in files.items():
        for dataset, entry in _datasets(file, Place(str(paths[name])), settings.seed).items():
            if dataset in shared and dataset in changed.datasets:
                continue  # the command line may say where a study's data are
            if datasets.setdefault(dataset, entry) != entry:
                raise (Place(str(paths[name])) / "datasets" / dataset).error(
                    "another file defines a data set of this name. Pick a new name."
                )
    for name in KNOWN_DATASETS.keys() - datasets.keys():
        datasets[name] = _dataset(name, DatasetEntry(), place, settings.seed)
    studies = {
        name: resolve_study(
            paths[name],
            file,
            scope,
            {dataset: dataset in shared or dataset in file.datasets for dataset in datasets},
            settings.seed,
        )
        for name, file in files.items()
    }
    for name in settings.only_datasets or ():
        look_up(name, datasets, "data set", place_of("only_datasets"))
    if settings.studies is None:
        wanted = [name for name, file in files.items() if file.default]
    selected = [studies[name] for name in dict.fromkeys(wanted)]
    if settings.only_datasets is not None:
        selected = [study for study in selected if set(study.datasets) & {*settings.only_datasets}]
    if not selected:
        key = "studies" if settings.only_datasets is None else "only_datasets"
        raise place_of(key).error("none of the chosen studies uses any of the chosen data sets.")
    return Project(settings, scope, datasets, studies, tuple(selected))


def _merged(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in overrides.items():
        both_sections = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merged(base[key], value) if both_sections else value
    return merged


def _changed_definitions(merged: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    return {
        section: {name: merged[section][name] for name in overrides[section]}
        for section in Definitions.model_fields
        if section in overrides
    }


def _study_files(folder: Path) -> dict[str, Path]:
    """./config/studies counts even with no config.yaml beside it: a new study takes one file."""
    return {
        path.stem: path
        for studies in (folder / "studies", LOCAL_FOLDER / "studies")
        for path in sorted(studies.glob("[!.]*"))
        if path.suffix.lower() in STUDY_SUFFIXES
    }


def _study_name(name: str, paths: dict[str, Path], place: Place) -> str:
    """Checks a study's name, or adds the file that it names to `paths`."""
    if not name.lower().endswith(STUDY_SUFFIXES):
        look_up(name, paths, "study", place)
        return name
    path = place.find(name)
    paths[path.stem] = path
    return path.stem


def _datasets(definitions: Definitions, place: Place, seed: int) -> dict[str, DatasetEntry]:
    return {
        name: _dataset(name, entry, place / "datasets" / name, seed)
        for name, entry in definitions.datasets.items()
    }


def _dataset(name: str, entry: DatasetEntry, place: Place, seed: int) -> DatasetEntry:
    if entry.path is not None:
        check_settings(_PATH_READER, entry.settings, place / "settings")
        if name in KNOWN_DATASETS:
            raise (place / "path").error(
                f"'{name}' is a known data set, found through ICTALBENCH_DATA. "
                "Give your own data another name."
            )
        return entry.model_copy(update={"path": str(place.find(entry.path))})
    if name not in KNOWN_DATASETS:
        raise place.error(
            f"no known data set has this name, and it has no 'path'. "
            f"{nearest_name(name, KNOWN_DATASETS)}"
        )
    valid = KNOWN_DATASETS[name].settings
    check_keys(entry.settings, valid, f"'{name}'", place / "settings")
    if "seed" in valid:
        return entry.model_copy(update={"settings": {"seed": seed, **entry.settings}})
    return entry

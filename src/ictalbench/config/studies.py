"""Resolves a study file, under each of its readings."""

import dataclasses
import functools
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ictalbench.config.experiments import ResolvedExperiment, check_spelling, resolve_experiment
from ictalbench.config.methods import Methods
from ictalbench.config.parsing import Place, merged, validate
from ictalbench.config.schema import Events, Experiment, StudyFile, Supplied
from ictalbench.config.scope import Scope, look_up
from ictalbench.errors import ConfigError

BASELINE_EXPERIMENTS = {
    "baseline_majority": Experiment(feature_sets=["variance"], classifiers=["majority"]),
    "baseline_variance": Experiment(feature_sets=["variance"], classifiers=["logistic_regression"]),
}
#: The method of `events` where it names no part of a chain.
DEFAULT_DETECTOR = "adaptive"
_EVERY_METHOD = "all"


@dataclass(frozen=True)
class Study:
    name: str
    settings: StudyFile
    scope: Scope
    experiments: tuple[ResolvedExperiment, ...]
    #: The cells that `events` trains and runs on whole recordings, one in each.
    detectors: tuple[ResolvedExperiment, ...]
    published: Path | None
    earlier_work: Path | None
    #: With each `file` as seen from the working folder.
    supplied: dict[str, Supplied] = field(default_factory=dict)
    #: The study under each reading. The first is this one as it stands.
    readings: dict[str, "Study"] = field(default_factory=dict)

    @property
    def detector(self) -> ResolvedExperiment | None:
        return self.detectors[0] if self.detectors else None

    @functools.cached_property
    def datasets(self) -> tuple[str, ...]:
        parts = [*self.experiments, *self.detectors]
        return tuple(dict.fromkeys(name for part in parts for name in part.datasets))


@dataclass(frozen=True)
class Surroundings:
    """What a study can use of the rest of the project."""

    scope: Scope
    methods: Methods
    #: Whether an experiment takes each defined data set by default.
    datasets: Mapping[str, bool]
    seed: int


def resolve_study(path: Path, content: Mapping[str, Any], around: Surroundings) -> Study:
    """`content` is the YAML of the file at `path`."""
    place = Place(str(path))
    check_spelling(path.stem, place)
    study = _resolve(path, validate(StudyFile, content, place), around)
    for experiment in study.experiments:
        if (split := experiment.settings.published_split) and not split.with_strict:
            here = place / "experiments" / experiment.name / "published_split" / "with_strict"
            raise here.error("only a reading's 'changes' may leave the strict protocol out.")
    readings: dict[str, Study] = {}
    for name, reading in study.settings.readings.items():
        here = place / "readings" / name
        if not readings:
            if reading.changes or reading.labels:
                raise (here / "changes").error(
                    "the first reading is the file as it stands, and changes nothing."
                )
            readings[name] = study
            continue
        if not reading.changes and not reading.labels:
            raise here.error("give the 'changes' that this reading makes.")
        try:
            changed = _without_cleared(merged(content, reading.changes), reading.changes)
            for experiment in changed.get("experiments", {}):
                # Only the first reading is drawn, and a figure may name what this one lacks.
                changed["experiments"] = merged(
                    changed["experiments"], {experiment: {"figures": []}}
                )
            readings[name] = _resolve(path, validate(StudyFile, changed, place), around)
        except ConfigError as error:
            raise here.error(f"with its changes, {str(error).removeprefix(f'{path}: ')}") from None
    return dataclasses.replace(study, readings=readings)


def _without_cleared(content: dict[str, Any], changes: Mapping[Any, Any]) -> dict[str, Any]:
    """Null removes a definition, or a key of one. An experiment's null overrides its method."""
    for key, change in changes.items():
        if change is None and not ("method" in content and key in _CLEARS_A_METHODS):
            del content[key]
        elif isinstance(change, Mapping):
            content[key] = _without_cleared(dict(content[key]), change)
    return content


_CLEARS_A_METHODS = ("sampling_rate", "channel", "filter", "crop", "window")


def _resolve(path: Path, settings: StudyFile, around: Surroundings) -> Study:
    place = Place(str(path))
    scope = Scope(around.scope)
    scope.define(settings, place)
    methods = Methods(around.seed)
    methods.define(settings, place, lambda: scope)
    for method in methods.values():
        _ = method.cell  # a fault is named where the method is defined, not where it is used
    methods.include(around.methods)
    resolve = functools.partial(
        resolve_experiment, scope=scope, datasets=around.datasets, seed=around.seed, methods=methods
    )
    experiments = [
        resolve(name, experiment, place / "experiments" / name)
        for name, experiment in settings.experiments.items()
    ]
    for name in _compared(settings, methods, place / "compare"):
        if name in settings.experiments:
            raise (place / "experiments" / name).error("a compared method has this name.")
        whole = Experiment(method=name, description=methods.entries[name].description)
        experiments.append(dataclasses.replace(resolve(name, whole, place), combine=True))
    if settings.rank:
        used = dict.fromkeys(d for e in experiments if e.classifiers for d in e.datasets)
        for name, baseline in BASELINE_EXPERIMENTS.items():
            if name in settings.experiments:
                raise (place / "experiments" / name).error("this name is reserved in a ranking.")
            resolved = resolve(name, baseline.model_copy(update={"datasets": used}), place)
            experiments.append(dataclasses.replace(resolved, baseline=True))
    detectors = []
    if settings.events:
        detectors = [resolve("events", _as_experiment(settings.events), place / "events")]
    if settings.transfer:
        for name in [*(settings.transfer.datasets or ()), *settings.transfer.tasks]:
            look_up(name, around.datasets, "data set", place / "transfer")
    taken = {experiment.name for experiment in experiments}
    return Study(
        path.stem,
        settings,
        scope,
        tuple(experiments),
        tuple(detectors),
        published=_published_file(path, settings.published, place / "published"),
        earlier_work=_published_file(path, settings.earlier_work, place / "earlier_work"),
        supplied=_supplied(settings, taken, around, place / "supplied"),
    )


def _compared(settings: StudyFile, methods: Methods, place: Place) -> list[str]:
    names = []
    for name in settings.compare:
        if name == _EVERY_METHOD:
            names += sorted(own for own, entry in methods.entries.items() if entry.league)
            names += settings.methods
        else:
            look_up(name, methods.entries, "method", place)
            names.append(name)
    return list(dict.fromkeys(names))


def _supplied(
    settings: StudyFile, taken: set[str], around: Surroundings, place: Place
) -> dict[str, Supplied]:
    found = {}
    for name, entry in settings.supplied.items():
        if name in taken:
            raise (place / name).error("an experiment or a compared method has this name.")
        if entry.dataset is not None:
            look_up(entry.dataset, around.datasets, "data set", place / name / "dataset")
        found[name] = entry.model_copy(update={"file": str(place.find(entry.file))})
    return found


def _as_experiment(events: Events) -> Experiment:
    keys: dict[str, Any] = {
        "filter": events.filter,
        "components": {events.decomposition: [events.component]},
        "feature_sets": [events.feature_set],
        "classifiers": [events.classifier],
    }
    sources = {
        "filter": {"filter"},
        "components": {"decomposition", "component"},
        "feature_sets": {"feature_set"},
        "classifiers": {"classifier"},
    }
    given = {key: keys[key] for key, own in sources.items() if own & events.model_fields_set}
    if given and events.method is None:
        return Experiment(datasets=events.datasets, **keys)
    return Experiment(datasets=events.datasets, method=events.method or DEFAULT_DETECTOR, **given)


def _published_file(study: Path, name: str | None, place: Place) -> Path | None:
    if name is None:
        return None
    for path in (study.parent.parent / "published" / name, place.find(name)):
        if path.is_file():
            return path
    raise place.error(f"there is no file '{name}' in config/published or beside the study.")

"""Expands a study file into the cells that it stands for."""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ictalbench.chain.spec import (
    ALL_COMPONENTS,
    Cell,
    Classifier,
    Extraction,
    Preparation,
    Selection,
)
from ictalbench.config.names import checked_name
from ictalbench.config.parsing import Place
from ictalbench.config.schema import Events, Experiment, StudyFile
from ictalbench.config.scope import Scope, check_component, check_feature_names, look_up

BASELINE_EXPERIMENTS = {
    "baseline_majority": Experiment(feature_sets=["variance"], classifiers=["majority"]),
    "baseline_variance": Experiment(feature_sets=["variance"], classifiers=["logistic_regression"]),
}


@dataclass(frozen=True)
class FeatureView:
    """The columns that a classifier gets: a cell, less its classifier."""

    extraction: Extraction
    component: str
    parts: tuple[str, ...]
    selection: Selection

    def cell(self, classifier: Classifier) -> Cell:
        return Cell(**vars(self), classifier=classifier)


@dataclass(frozen=True)
class ResolvedExperiment:
    name: str
    settings: Experiment
    datasets: tuple[str, ...]
    views: tuple[FeatureView, ...]
    classifiers: tuple[Classifier, ...]

    def cells(self) -> Iterator[Cell]:
        return (view.cell(classifier) for view in self.views for classifier in self.classifiers)


@dataclass(frozen=True)
class Study:
    name: str
    settings: StudyFile
    scope: Scope
    experiments: tuple[ResolvedExperiment, ...]
    #: The one cell that `events` trains and runs on whole recordings.
    detector: ResolvedExperiment | None
    published: Path | None
    earlier_work: Path | None

    @functools.cached_property
    def datasets(self) -> tuple[str, ...]:
        parts = [*self.experiments, *([self.detector] if self.detector else [])]
        return tuple(dict.fromkeys(name for part in parts for name in part.datasets))


def resolve_study(
    path: Path, settings: StudyFile, shared: Scope, datasets: Mapping[str, bool], seed: int
) -> Study:
    """`datasets` tells of each defined data set whether an experiment takes it by default."""
    place = Place(str(path))
    _check_spelling(path.stem, place)
    scope = Scope(shared)
    scope.define(settings, place)
    resolve = functools.partial(resolve_experiment, scope=scope, datasets=datasets, seed=seed)
    experiments = [
        resolve(name, experiment, place / "experiments" / name)
        for name, experiment in settings.experiments.items()
    ]
    if settings.rank:
        for name, baseline in BASELINE_EXPERIMENTS.items():
            if name in settings.experiments:
                raise (place / "experiments" / name).error("this name is reserved in a ranking.")
            used = dict.fromkeys(d for e in experiments if e.classifiers for d in e.datasets)
            experiments.append(resolve(name, baseline.model_copy(update={"datasets": used}), place))
    detector = None
    if settings.events:
        detector = resolve("events", _as_experiment(settings.events), place / "events")
    published, earlier_work = (
        _published_file(path, name, place / key)
        for key, name in [
            ("published", settings.published),
            ("earlier_work", settings.earlier_work),
        ]
    )
    study = Study(path.stem, settings, scope, tuple(experiments), detector, published, earlier_work)
    if published or earlier_work:
        from ictalbench.claims.check import check_published

        check_published(study)
    return study


def resolve_experiment(
    name: str,
    experiment: Experiment,
    place: Place,
    *,
    scope: Scope,
    datasets: Mapping[str, bool],
    seed: int,
) -> ResolvedExperiment:
    names = experiment.datasets
    if names is None:
        names = [dataset for dataset, by_default in datasets.items() if by_default]
    for dataset in names:
        look_up(dataset, datasets, "data set", place / "datasets")
    views = tuple(_views(experiment, scope, seed, place))
    classifiers = tuple(scope.classifier(c, place / "classifiers") for c in experiment.classifiers)
    _check_distinct([classifier.name for classifier in classifiers], place / "classifiers")
    _check_distinct(
        [f"{v.extraction.decomposition_name}/{v.component}/{v.selection.name}" for v in views],
        place,
    )
    feature_sets = [view.extraction.feature_set for view in views]
    for key, section in [("tests", experiment.tests), ("distances", experiment.distances)]:
        if section:
            check_feature_names(section.features or (), feature_sets, place / key / "features")
    components = dict.fromkeys(part for view in views for part in view.parts)
    for at, figure in enumerate(experiment.figures):
        split = [feature.rpartition(":") for feature in figure.features]
        check_feature_names(
            [s[2] for s in split], feature_sets, place / "figures" / at / "features"
        )
        for component in [*figure.components, *(s[0] for s in split if s[0])]:
            look_up(component, components, "component", place / "figures" / at)
    return ResolvedExperiment(name, experiment, tuple(dict.fromkeys(names)), views, classifiers)


def _views(experiment: Experiment, scope: Scope, seed: int, place: Place) -> Iterator[FeatureView]:
    preparation = Preparation(
        channel=experiment.channel,
        filter=scope.filter(experiment.filter, place / "filter"),
        crop=experiment.crop,
    )
    for decomposition, components in experiment.components.items():
        here = place / "components" / decomposition
        call, together = scope.decomposition(decomposition, place / "components")
        together = together or tuple(c for c in components if c != ALL_COMPONENTS)
        if not together:
            raise here.error("list its components, here or where the decomposition is defined.")
        for name in experiment.feature_sets:
            feature_set, selection = scope.feature_set(name, place / "feature_sets")
            extraction = Extraction(
                preparation=preparation,
                decomposition=call,
                window=experiment.window,
                feature_set=feature_set,
                seed=seed,
            )
            pinned = [feature.component for feature in feature_set.features if feature.component]
            for component in [*components, *pinned]:
                _check_spelling(component, here)
                check_component(component, call, here)
            for component in components or together:
                parts = together if component == ALL_COMPONENTS else (component,)
                yield FeatureView(extraction, component, parts, selection)


def _check_spelling(name: str, place: Place) -> None:
    try:
        checked_name(name)
    except ValueError as error:
        raise place.error(f"{error}.") from error


def _check_distinct(names: list[str], place: Place) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise place.error(f"'{name}' is listed twice.")
        seen.add(name)


def _as_experiment(events: Events) -> Experiment:
    return Experiment(
        datasets=events.datasets,
        filter=events.filter,
        components={events.decomposition: [events.component]},
        feature_sets=[events.feature_set],
        classifiers=[events.classifier],
    )


def _published_file(study: Path, name: str | None, place: Place) -> Path | None:
    if name is None:
        return None
    for path in (study.parent.parent / "published" / name, place.find(name)):
        if path.is_file():
            return path
    raise place.error(f"there is no file '{name}' in config/published or beside the study.")

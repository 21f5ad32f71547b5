"""Turns the studies into jobs. Studies that need the same table share one job."""

import functools
import platform
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ictalbench.chain.spec import Classifier, Extraction
from ictalbench.config import jobs
from ictalbench.config.project import Project
from ictalbench.config.source_scan import PACKAGE_FOLDER
from ictalbench.config.studies import FeatureView, ResolvedExperiment, Study
from ictalbench.datasets.known.catalogue import KNOWN_DATASETS
from ictalbench.pipeline.fingerprints import digest, folder_fingerprint, version
from ictalbench.pipeline.rules import Rules
from ictalbench.pipeline.sources import find_sources
from ictalbench.storage import layout

_REPORTED_LIBRARIES = ("ictalbench", "snakemake", "numpy", "scipy", "numba", "sklearn", "pywt")


class Plan(Rules):
    """Every job of a run, by rule."""

    def __init__(self, project: Project, download: bool = False) -> None:
        super().__init__()
        self.table_files = [
            layout.TABLE.format(table=table, extension=extension)
            for table in layout.TABLE_NAMES
            for extension in layout.EXTENSIONS
        ] + [layout.COSTS.format(extension=extension) for extension in layout.EXTENSIONS]
        self.templates = folder_fingerprint(PACKAGE_FOLDER / "report")

        self._project = project
        self._sources, self.missing = find_sources(project, download)
        self._components = _components_by_table(project.studies.values())
        self._feature_files = functools.cache(self._plan_features)
        self._folders = {name: self._plan_dataset(name) for name in self._sources}
        self.studies = tuple(self._describe_study(study) for study in project.selected)
        self._plan_results()

    def _plan_dataset(self, name: str) -> str:
        source = self._sources[name]
        readers = [KNOWN_DATASETS[name].module] if name in KNOWN_DATASETS else []
        return self.dataset.add(source.job, [], readers, source.samples, dataset=name)

    def _plan_features(self, dataset: str, table: "_Table") -> tuple[str, ...]:
        extraction, source = table.extraction, self._sources[dataset]
        samples = source.samples / source.job.shards
        components = tuple(self._components[dataset, table])
        files = []
        for shard in range(source.job.shards):
            needed = self._folders[dataset]
            shard_file = f"{needed}/{layout.SHARD_FILE.format(shard=shard)}"
            if call := extraction.decomposition:
                settings = extraction.model_dump(include={"preparation", "decomposition", "seed"})
                needed = shard_file = self.decompose.add(
                    jobs.DecomposeJob(shard=shard_file, **settings),
                    [needed],
                    [call.target],
                    samples,
                    dataset=dataset,
                    variant=f"{call.name}-{digest(settings)[:8]}",
                    shard=shard,
                )
            name = f"{extraction.decomposition_name}-{extraction.feature_set.name}"
            files.append(
                self.features.add(
                    jobs.FeaturesJob(
                        shard=shard_file, extraction=extraction, components=components
                    ),
                    [needed],
                    [feature.target for feature in extraction.feature_set.features],
                    samples,
                    dataset=dataset,
                    variant=f"{name}-{digest(table.key)[:8]}",
                    shard=shard,
                )
            )
        return tuple(files)

    def _view(self, experiment: str, view: FeatureView, dataset: str) -> jobs.View:
        files = self._feature_files(dataset, _Table(view.extraction))
        return jobs.View(experiment=experiment, files=files, **vars(view))

    def _plan_results(self) -> None:
        parts, figures = [], {}
        for study, info in zip(self._project.selected, self.studies, strict=True):
            exhibits = {}
            for dataset in info.datasets:
                parts += self._plan_study(study, dataset)
                if (folder := layout.EXHIBITS.format(study=study.name, dataset=dataset)) in (
                    self.illustrate.jobs
                ):
                    exhibits[dataset] = folder
            if info.datasets:
                figures[study.name] = self.figures.add(
                    jobs.FiguresJob(study=info, exhibits=exhibits),
                    [*self.table_files, *exhibits.values()],
                    study=study.name,
                )
        published = [path for s in self.studies for path in (s.published, s.earlier_work) if path]
        seed = self._project.settings.seed
        joining = jobs.TablesJob(studies=self.studies, parts=tuple(parts), seed=seed)
        self.tables.add(joining, parts + published)
        versions = {name: version(name) or "" for name in _REPORTED_LIBRARIES}
        report = jobs.ReportJob(
            studies=self.studies,
            datasets=self._folders,
            missing=self.missing,
            figures=figures,
            seed=seed,
            versions={"python": platform.python_version(), **versions},
        )
        self.report.add(report, [*self.table_files, *self._folders.values(), *figures.values()])

    def _plan_study(self, study: Study, dataset: str) -> list[str]:
        """Plan one study on one data set, and return the folders of its parts of the tables."""
        folder, samples = self._folders[dataset], self._sources[dataset].samples
        where = {"study": study.name, "dataset": dataset}
        common: dict[str, Any] = {
            **where,
            "dataset_folder": folder,
            "seed": self._project.settings.seed,
        }
        predictions, descriptions, illustrations, parts = [], [], [], []
        for experiment in (e for e in study.experiments if dataset in e.datasets):
            settings = experiment.settings
            views = tuple(self._view(experiment.name, view, dataset) for view in experiment.views)
            predictions += self._plan_classification(experiment, views, common)
            descriptions.append(
                jobs.Description(
                    views=views,
                    tests=settings.tests,
                    distances=settings.distances,
                    classified=bool(experiment.classifiers),
                )
            )
            illustrations += [jobs.Illustration(figure=f, views=views) for f in settings.figures]
        if descriptions:
            job = jobs.DescribeJob(experiments=tuple(descriptions), **common)
            inputs = [folder, *_files(view for d in descriptions for view in d.views)]
            parts.append(self.describe.add(job, inputs, (), samples, **where))
        if predictions:
            scoring = jobs.ScoreJob(
                predictions=tuple(predictions), rank=study.settings.rank, **common
            )
            parts.append(self.score.add(scoring, [folder, *predictions], (), samples, **where))
        if illustrations:
            shown = [view for illustration in illustrations for view in illustration.views]
            drawing = jobs.IllustrateJob(illustrations=tuple(illustrations), **common)
            self.illustrate.add(
                drawing, [folder, *_files(shown)], _targets(shown), samples, **where
            )
        if study.detector and dataset in study.detector.datasets:
            view = self._view(study.detector.name, study.detector.views[0], dataset)
            classifier, source = study.detector.classifiers[0], self._sources[dataset].job
            events = jobs.EventsJob(source=source, view=view, classifier=classifier, **common)
            targets = [classifier.target, *_targets([view])]
            parts.append(self.events.add(events, [folder, *view.files], targets, samples, **where))
        return parts

    def _plan_classification(
        self, experiment: ResolvedExperiment, views: tuple[jobs.View, ...], common: dict[str, Any]
    ) -> list[str]:
        dataset = common["dataset"]
        fan_out = self._project.settings.fan_out

        def wildcard(axis: str, name: str) -> str:
            return name if axis in fan_out else layout.LOOPED

        view_groups: dict[tuple[str, ...], list[jobs.View]] = defaultdict(list)
        for view in views:
            view_groups[
                wildcard("decomposition", view.extraction.decomposition_name),
                wildcard("component", view.component),
                wildcard("feature_set", view.selection.name),
            ].append(view)
        classifier_groups: dict[str, list[Classifier]] = defaultdict(list)
        for classifier in experiment.classifiers:
            classifier_groups[wildcard("classifier", classifier.name)].append(classifier)
        tasks = experiment.settings.tasks or self._project.datasets[dataset].tasks
        return [
            self.classify.add(
                jobs.ClassifyJob(
                    views=tuple(group),
                    classifiers=tuple(classifiers),
                    tasks=tuple(tasks),
                    published_split=experiment.settings.published_split,
                    **common,
                ),
                [common["dataset_folder"], *_files(group)],
                [classifier.target for classifier in classifiers],
                self._sources[dataset].samples * len(group) * len(classifiers) * (len(tasks) or 1),
                study=common["study"],
                experiment=experiment.name,
                dataset=dataset,
                decomposition=decomposition,
                component=component,
                feature_set=feature_set,
                classifier=name,
            )
            for (decomposition, component, feature_set), group in view_groups.items()
            for name, classifiers in classifier_groups.items()
        ]

    def _describe_study(self, study: Study) -> jobs.StudyInfo:
        return jobs.StudyInfo(
            name=study.name,
            title=study.settings.title or study.name,
            citation=study.settings.citation,
            description=study.settings.description,
            rank=study.settings.rank,
            published=str(study.published) if study.published else None,
            earlier_work=str(study.earlier_work) if study.earlier_work else None,
            experiments={e.name: e.settings.description for e in study.experiments},
            datasets=tuple(name for name in study.datasets if name in self._sources),
            missing=tuple(name for name in study.datasets if name in self.missing),
        )


class _Table:
    """An extraction as a dictionary key; its settings hold dictionaries, which have no hash."""

    def __init__(self, extraction: Extraction) -> None:
        self.extraction = extraction
        self.key = extraction.model_dump_json()

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Table) and self.key == other.key


def _components_by_table(studies: Iterable[Study]) -> dict[tuple[str, _Table], dict[str, None]]:
    """Over all studies, chosen or not, so that choosing another study reruns nothing."""
    components: dict[tuple[str, _Table], dict[str, None]] = defaultdict(dict)
    for study in studies:
        for experiment in filter(None, [*study.experiments, study.detector]):
            for view in experiment.views:
                table = _Table(view.extraction)
                for dataset in experiment.datasets:
                    components[dataset, table] |= dict.fromkeys(view.parts)
    return components


def _files(views: Iterable[jobs.View]) -> list[str]:
    return [file for view in views for file in view.files]


def _targets(views: Iterable[jobs.View]) -> list[str]:
    calls = [(v.extraction.decomposition, *v.extraction.feature_set.features) for v in views]
    return [call.target for own in calls for call in own if call]

"""Plans the jobs that find seizures in whole recordings."""

from ictalbench.config import jobs
from ictalbench.config.project import Project
from ictalbench.config.studies import Study
from ictalbench.pipeline.plan_features import Data, FeaturePlanner, targets_of
from ictalbench.pipeline.rules import Rules


def plan_events(
    rules: Rules, features: FeaturePlanner, project: Project, study: Study, data: dict[str, Data]
) -> list[str]:
    """Return the folders of the study's parts of the tables. `data` has the sets that are there."""
    parts = []
    for detector in study.detectors[:1]:
        for name in (name for name in detector.datasets if name in data):
            own, classifier = data[name], detector.classifiers[0]
            view = features.view(detector, detector.views[0], own)
            where = {"study": study.name, "dataset": name}
            job = jobs.EventsJob(
                source=own.signals.source,
                view=view,
                classifier=classifier,
                dataset_folder=own.folder,
                seed=project.settings.seed,
                **where,
            )
            targets = [classifier.target, *targets_of([view])]
            inputs = [own.folder, *view.files]
            parts.append(
                rules.events.add(job, inputs, targets, own.samples, study=study.name, dataset=name)
            )
    return parts

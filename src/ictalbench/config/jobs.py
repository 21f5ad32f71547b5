"""What each rule is told. A job is stored in Snakemake's `params`, so a change in it reruns it."""

from typing import Any

from ictalbench.chain.spec import Call, Classifier, Extraction, Frozen, Preparation, Selection
from ictalbench.config.schema import Distances, Figure, PublishedSplit, Task, Tests


class DatasetJob(Frozen):
    dataset: str
    #: None for a known data set.
    path: str | None
    settings: dict[str, Any]
    shards: int
    #: Changes when a data file is changed, added or removed.
    files_digest: str


class DecomposeJob(Frozen):
    shard: str
    preparation: Preparation
    decomposition: Call
    seed: int


class FeaturesJob(Frozen):
    #: A shard of components, or of the data set where there is no decomposition.
    shard: str
    extraction: Extraction
    components: tuple[str, ...]


class View(Frozen):
    """Columns of a feature table. `files` are its shards."""

    experiment: str
    extraction: Extraction
    component: str
    parts: tuple[str, ...]
    selection: Selection
    files: tuple[str, ...]


class StudyJob(Frozen):
    """A job for one study on one data set, whose DATASET folder is `dataset_folder`."""

    study: str
    dataset: str
    dataset_folder: str
    seed: int


class ClassifyJob(StudyJob):
    views: tuple[View, ...]
    classifiers: tuple[Classifier, ...]
    #: Empty where they are to be chosen from the labels.
    tasks: tuple[Task, ...]
    published_split: PublishedSplit | None


class Description(Frozen):
    """What to say of the features of one experiment."""

    views: tuple[View, ...]
    tests: Tests | None
    distances: Distances | None
    classified: bool


class DescribeJob(StudyJob):
    experiments: tuple[Description, ...]


class ScoreJob(StudyJob):
    predictions: tuple[str, ...]
    rank: bool


class EventsJob(StudyJob):
    source: DatasetJob
    view: View
    classifier: Classifier


class Illustration(Frozen):
    figure: Figure
    #: All views of the figure's experiment.
    views: tuple[View, ...]


class IllustrateJob(StudyJob):
    illustrations: tuple[Illustration, ...]


class ReadingInfo(Frozen):
    name: str
    #: "stated" or "recovered".
    basis: str
    evidence: str


class MethodInfo(Frozen):
    title: str
    citation: str
    description: str
    #: As in `Account.origin`.
    origin: str


class StudyInfo(Frozen):
    name: str
    title: str
    citation: str
    description: str
    rank: bool
    published: str | None
    earlier_work: str | None
    #: The description of each experiment.
    experiments: dict[str, str]
    #: The data sets that it ran on.
    datasets: tuple[str, ...]
    #: The data sets that it needs, and that could not be had.
    missing: tuple[str, ...]
    #: The first is the one that every table but `readings` holds. Empty where none are given.
    readings: tuple[ReadingInfo, ...] = ()
    #: The whole methods that it runs, by name.
    methods: dict[str, MethodInfo] = {}
    #: The data sets between which it ran `transfer`, and those that could not be had for that.
    transfer: tuple[str, ...] = ()
    transfer_missing: tuple[str, ...] = ()


class TablesJob(Frozen):
    studies: tuple[StudyInfo, ...]
    #: Folders that hold parts of the tables, as NAME.parquet.
    parts: tuple[str, ...]
    seed: int


class FiguresJob(Frozen):
    study: StudyInfo
    #: The EXHIBITS folder of each data set that has one.
    exhibits: dict[str, str]


class ReportJob(Frozen):
    studies: tuple[StudyInfo, ...]
    #: The DATASET folder of each data set.
    datasets: dict[str, str]
    #: For each data set that could not be had: why, and where to put its files.
    missing: dict[str, str]
    #: The FIGURES folder of each study.
    figures: dict[str, str]
    seed: int
    versions: dict[str, str]

"""The keys of config.yaml and of study files. docs/configuration.md explains each."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PositiveInt, model_validator

from ictalbench.chain.spec import (
    NO_DECOMPOSITION,
    RAW,
    SIGNAL,
    Filter,
    Frozen,
    Needs,
    Pooling,
    Scaling,
    Span,
)
from ictalbench.config.names import checked_name

Axis = Literal["dataset", "decomposition", "component", "feature_set", "classifier"]
Name = Annotated[str, AfterValidator(checked_name)]
Label = Annotated[str, BeforeValidator(lambda value: str(value) if type(value) is int else value)]
_ONE_OR_MANY = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
_METHOD_ALONE = BeforeValidator(
    lambda value: {"method": value} if isinstance(value, str) else value
)
Strings = Annotated[list[str], _ONE_OR_MANY]
Rate = Annotated[float, Field(gt=0, le=1e6)]
Counts = Annotated[list[PositiveInt], _ONE_OR_MANY]


class Task(Frozen):
    """Classes to tell apart, the positive one last. Without `classes`, the name spells them."""

    name: Label
    classes: dict[Label, Annotated[list[Label], _ONE_OR_MANY]] | None = None


Tasks = Annotated[
    list[Annotated[Task, BeforeValidator(lambda v: {"name": v} if isinstance(v, str) else v)]],
    _ONE_OR_MANY,
]


class DatasetEntry(Frozen):
    path: str | None = None
    settings: dict[str, Any] = {}
    tasks: Tasks = []


class MethodEntry(Frozen):
    method: str
    settings: dict[str, Any] = {}


class DecompositionEntry(MethodEntry):
    components: Strings = []


class FeatureEntry(MethodEntry):
    name: Name | None = None
    component: str | None = None
    outputs: (
        Annotated[
            dict[Label, Name],
            BeforeValidator(lambda v: {key: key for key in v} if isinstance(v, list) else v),
        ]
        | None
    ) = None
    multichannel: bool = False


class FeatureSetEntry(Frozen):
    features: Annotated[list[Annotated[FeatureEntry, _METHOD_ALONE]], _ONE_OR_MANY] = []
    pool: Annotated[list[Pooling], _ONE_OR_MANY, Field(min_length=1)] = ["mean"]
    subset_of: str | None = None
    use: Strings | None = None
    combinations: Annotated[Counts, BeforeValidator(lambda v: [] if v == "all" else v)] | None = (
        None
    )
    select_by_anova: Counts | None = None
    relative: bool = False

    @model_validator(mode="after")
    def _has_one_source(self) -> "FeatureSetEntry":
        if bool(self.features) == bool(self.subset_of):
            raise ValueError("give either 'features' or 'subset_of'")
        if self.subset_of and "pool" in self.model_fields_set:
            raise ValueError("'pool' belongs to the set that 'subset_of' names")
        return self


class ClassifierEntry(MethodEntry):
    scale: Scaling = "log_standard"
    published_settings: dict[str, Any] = {}
    threads: PositiveInt = 1
    gpus: int = Field(default=0, ge=0)
    needs: Needs | None = None


class WholeMethodEntry(Frozen):
    """A chain from filter to classifier. It names the definitions of its own file."""

    title: str = ""
    citation: str = ""
    description: str = ""
    origin: Literal["published", "ours", "baseline", "peer", "user"] = "user"
    league: bool = True
    sampling_rate: Rate | None = None
    channel: PositiveInt | None = None
    filter: str | None = None
    crop: Span | None = None
    window: Span | None = None
    decomposition: str = NO_DECOMPOSITION
    component: str | None = None
    feature_set: str = RAW
    classifier: str


class PublishedSplit(Frozen):
    method: Literal["holdout", "folds", "halves", "resubstitution"]
    test_fraction: float = Field(0.3, gt=0, lt=1)
    folds: int = Field(10, ge=2)
    repeats: PositiveInt = 10
    score_on: Literal["test", "all"] = "test"
    with_strict: bool = True


class Tests(Frozen):
    methods: Annotated[list[Literal["anova", "kruskal"]], _ONE_OR_MANY] = ["anova", "kruskal"]
    tasks: Tasks = []
    features: Strings | None = None


class Distances(Frozen):
    features: Strings
    tasks: Tasks


class Figure(Frozen):
    kind: Literal[
        "signals",
        "intervals",
        "box",
        "scatter",
        "phase_portrait",
        "complex_plane",
        "bispectrum",
        "stockwell",
        "densities",
        "error_by_size",
        "boundary",
    ]
    features: Strings = []
    components: Strings = []
    labels: Annotated[list[Label], _ONE_OR_MANY] = []
    log: bool = False

    @model_validator(mode="after")
    def _names_its_features(self) -> "Figure":
        if self.kind in ("scatter", "boundary") and len(self.features) != 2:
            raise ValueError(f"a figure of kind '{self.kind}' needs two 'features'")
        if self.kind in ("intervals", "box") and not self.features:
            raise ValueError(f"a figure of kind '{self.kind}' needs 'features'")
        return self


class Experiment(Frozen):
    description: str = ""
    method: str | None = None
    datasets: Strings | None = None
    sampling_rate: Rate | None = None
    channel: PositiveInt | None = None
    filter: str | None = None
    crop: Span | None = None
    window: Span | None = None
    components: dict[str, Strings] = Field(default={NO_DECOMPOSITION: [SIGNAL]}, min_length=1)
    feature_sets: Strings = Field(default=[RAW], min_length=1)
    classifiers: Strings = []
    tasks: Tasks = []
    published_split: PublishedSplit | None = None
    tests: Tests | None = None
    distances: Distances | None = None
    figures: list[Figure] = []

    @model_validator(mode="after")
    def _names_its_input(self) -> "Experiment":
        if self.method is None and "feature_sets" not in self.model_fields_set:
            raise ValueError("give 'feature_sets' ('raw' for the samples themselves) or 'method'")
        return self


class Events(Frozen):
    method: str | None = None
    datasets: Strings | None = None
    filter: str | None = None
    decomposition: str = NO_DECOMPOSITION
    component: str = SIGNAL
    feature_set: str = "reference"
    classifier: str = "reference"


class Transfer(Frozen):
    datasets: Strings | None = None
    #: For a data set whose classes have other names: its task, matched with the others by order.
    tasks: dict[str, Label] = {}
    seizure_free_windows: PositiveInt = 300


class Supplied(Frozen):
    """Out-of-fold predictions of a model that was trained elsewhere."""

    file: str
    dataset: str | None = None
    citation: str = ""
    description: str = ""


class Reading(Frozen):
    basis: Literal["stated", "recovered"]
    evidence: str = Field(min_length=1)
    changes: dict[
        Literal[
            "filters", "decompositions", "feature_sets", "classifiers", "methods", "experiments"
        ],
        dict[str, Any],
    ] = {}
    labels: dict[Label, Label] = {}


class Definitions(Frozen):
    """The named things that both kinds of file can define."""

    datasets: dict[
        Name, Annotated[DatasetEntry, BeforeValidator(lambda v: {} if v is None else v)]
    ] = {}
    filters: dict[Name, Filter] = {}
    decompositions: dict[Name, Annotated[DecompositionEntry, _METHOD_ALONE]] = {}
    feature_sets: dict[
        Name,
        Annotated[
            FeatureSetEntry,
            BeforeValidator(lambda v: v if isinstance(v, dict) else {"features": v}),
        ],
    ] = {}
    classifiers: dict[Name, Annotated[ClassifierEntry, _METHOD_ALONE]] = {}
    methods: dict[
        Name,
        Annotated[
            WholeMethodEntry,
            BeforeValidator(lambda v: {"classifier": v} if isinstance(v, str) else v),
        ],
    ] = {}


class StudyFile(Definitions):
    title: str = ""
    citation: str = ""
    description: str = ""
    default: bool = True
    published: str | None = None
    earlier_work: str | None = None
    rank: bool = False
    experiments: dict[Name, Experiment] = {}
    events: Events | None = None
    compare: Strings = []
    supplied: dict[
        Name,
        Annotated[Supplied, BeforeValidator(lambda v: {"file": v} if isinstance(v, str) else v)],
    ] = {}
    transfer: Transfer | None = None
    readings: dict[Name, Reading] = {}

    @model_validator(mode="before")
    @classmethod
    def _joins_the_league(cls, content: Any) -> Any:
        """A file that only brings methods or predictions wants them ranked with all the others."""
        if not isinstance(content, dict):
            return content
        brings = content.get("methods") or content.get("supplied")
        if brings and not content.keys() & {"experiments", "events", "compare"}:
            content = {"compare": "all", "transfer": {}, **content}
        if content.get("compare") or content.get("supplied"):
            content = {"rank": True, **content}
        return content

    @model_validator(mode="after")
    def _has_work(self) -> "StudyFile":
        if not (self.experiments or self.events or self.compare):
            raise ValueError("a study needs 'experiments', 'events', 'methods' or 'compare'")
        return self


class ConfigFile(Definitions):
    seed: int = Field(0, ge=0, lt=2**31)
    studies: Strings | None = None
    only_datasets: Strings | None = None
    fan_out: Annotated[list[Axis], _ONE_OR_MANY] = ["dataset", "classifier"]
    shard_samples: PositiveInt = 20_000_000

"""The jobs of one rule, in the form that Snakemake asks for them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ictalbench.chain.spec import Frozen
from ictalbench.pipeline.fingerprints import code_fingerprint
from ictalbench.storage import layout

BASE_MEGABYTES = 1000
BASE_MINUTES = 10


@dataclass(frozen=True)
class PlannedJob:
    job: Frozen
    inputs: tuple[str, ...]
    #: The methods that it loads by name, as `module:name`.
    targets: tuple[str, ...]
    #: Signal samples behind its input, which its resources grow with.
    samples: float
    threads: int = 1
    gpus: int = 0


@dataclass
class Rule:
    """`stage` names the module in `pipeline.stages` that runs each job."""

    stage: str
    output: str
    megabytes_per_million_samples: float = 0
    minutes_per_million_samples: float = 0
    jobs: dict[str, PlannedJob] = field(default_factory=dict)

    def add(
        self,
        job: Frozen,
        inputs: Iterable[str],
        targets: Iterable[str] = (),
        samples: float = 0,
        threads: int = 1,
        gpus: int = 0,
        **wildcards: object,
    ) -> str:
        """Plan a job, and return its output."""
        output = self.output.format(**wildcards)
        self.jobs[output] = PlannedJob(
            job, tuple(dict.fromkeys(inputs)), tuple(sorted(set(targets))), samples, threads, gpus
        )
        return output

    def inputs(self, wildcards: Mapping[str, str]) -> list[str]:
        return list(self._job(wildcards).inputs)

    def settings(self, wildcards: Mapping[str, str]) -> str:
        return self._job(wildcards).job.model_dump_json()

    def code(self, wildcards: Mapping[str, str]) -> str:
        module = f"ictalbench.pipeline.stages.{self.stage}"
        return code_fingerprint(module, *self._job(wildcards).targets)

    def threads(self, wildcards: Mapping[str, str]) -> int:
        return self._job(wildcards).threads

    def gpus(self, wildcards: Mapping[str, str]) -> int | None:
        """None leaves the resource out, where SLURM would be asked for 0."""
        return self._job(wildcards).gpus or None

    def memory(self, wildcards: Mapping[str, str], attempt: int) -> int:
        """In MB, doubled on each retry."""
        grown = self.megabytes_per_million_samples * self._job(wildcards).samples / 1e6
        return math.ceil(BASE_MEGABYTES + grown) << (attempt - 1)

    def runtime(self, wildcards: Mapping[str, str], attempt: int) -> int:
        """In minutes, doubled on each retry."""
        grown = self.minutes_per_million_samples * self._job(wildcards).samples / 1e6
        return math.ceil(BASE_MINUTES + grown) << (attempt - 1)

    def _job(self, wildcards: Mapping[str, str]) -> PlannedJob:
        return self.jobs[self.output.format(**dict(wildcards.items()))]


class Rules:
    """One for each rule of the workflow."""

    def __init__(self) -> None:
        self.dataset = Rule(
            "dataset",
            layout.DATASET,
            megabytes_per_million_samples=6,
            minutes_per_million_samples=0.05,
        )
        self.decompose = Rule(
            "decompose",
            layout.COMPONENTS,
            megabytes_per_million_samples=0,
            minutes_per_million_samples=2,
        )
        self.features = Rule(
            "features",
            layout.FEATURES,
            megabytes_per_million_samples=10,
            minutes_per_million_samples=2,
        )
        self.classify = Rule(
            "classify",
            layout.PREDICTIONS,
            megabytes_per_million_samples=0.05,
            minutes_per_million_samples=0.05,
        )
        self.transfer = Rule(
            "transfer",
            layout.TRANSFER,
            megabytes_per_million_samples=0.05,
            minutes_per_million_samples=0.05,
        )
        self.describe = Rule(
            "describe",
            layout.STATISTICS,
            megabytes_per_million_samples=1,
            minutes_per_million_samples=0.02,
        )
        self.score = Rule(
            "score",
            layout.SCORES,
            megabytes_per_million_samples=2,
            minutes_per_million_samples=0.02,
        )
        self.events = Rule(
            "events",
            layout.EVENTS,
            megabytes_per_million_samples=1,
            minutes_per_million_samples=0.1,
        )
        self.illustrate = Rule("illustrate", layout.EXHIBITS, megabytes_per_million_samples=1)
        self.tables = Rule("tables", layout.TABLE.format(table="scores", extension="parquet"))
        self.figures = Rule("figures", layout.FIGURES)
        self.report = Rule("report", layout.REPORT)

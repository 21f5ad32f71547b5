"""Paired comparisons within one task, each between the best of two families of cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ictalbench.arrays import Floats
from ictalbench.chain.spec import NO_DECOMPOSITION
from ictalbench.evaluation import ranking

OWN_ORIGINS = ("user", "supplied")
#: The values of `question`.
AGAINST_PUBLISHED, AGAINST_OURS = "own against published", "own against ours"
DECOMPOSING, RELATIVE = "decomposed against plain", "relative against absolute"

Comparison = tuple[str, list[int], list[int]]


@dataclass(frozen=True)
class Entrant:
    cell: dict[str, str]
    #: (groups, classes): the rows predicted right, and all rows.
    hits: Floats
    totals: Floats
    auc: float
    #: The lower end of the interval of its score.
    low: float
    #: These are as in `Account`.
    method: str = ""
    origin: str = ""
    relative_of: str = ""

    @property
    def score(self) -> float:
        return round(float((self.hits.sum(axis=0) / self.totals.sum(axis=0)).mean()), 12)

    @property
    def name(self) -> str:
        cell = self.cell
        source = f"{cell['decomposition']} {cell['component']}".removeprefix(f"{NO_DECOMPOSITION} ")
        return self.method or f"{source} · {cell['feature_set']} · {cell['classifier']}"


def contrast_rows(entrants: Sequence[Entrant], field: ranking.Field) -> list[dict[str, Any]]:
    """`entrants` are those of `field`, best first. Each family is named by its top cell."""
    where = {key: entrants[0].cell[key] for key in ("study", "dataset", "task")}
    rows = []
    for question, first, second in (*_own(entrants), _decomposing(entrants), _relative(entrants)):
        if not first or not second:
            continue
        first_score, second_score, difference = ranking.contrast(field, first, second)
        rows.append(
            {
                **where,
                "question": question,
                "first": entrants[first[0]].name,
                "second": entrants[second[0]].name,
                "n_first": len(first),
                "n_second": len(second),
                "first_score": first_score,
                "second_score": second_score,
                "difference": float(difference.value),
                "difference_low": float(difference.low),
                "difference_high": float(difference.high),
            }
        )
    return rows


def _own(entrants: Sequence[Entrant]) -> Iterator[Comparison]:
    for at, entrant in enumerate(entrants):
        if entrant.origin in OWN_ORIGINS:
            for question, origin in ((AGAINST_PUBLISHED, "published"), (AGAINST_OURS, "ours")):
                yield question, [at], [n for n, e in enumerate(entrants) if e.origin == origin]


def _decomposing(entrants: Sequence[Entrant]) -> Comparison:
    """Only features and classifiers that met both count, or they would be what is compared."""
    recipes = [(e.cell["feature_set"], e.cell["classifier"]) for e in entrants]
    plain = [at for at, e in enumerate(entrants) if e.cell["decomposition"] == NO_DECOMPOSITION]
    decomposed = sorted(set(range(len(entrants))) - set(plain))
    shared = {recipes[at] for at in plain} & {recipes[at] for at in decomposed}
    first, second = ([at for at in side if recipes[at] in shared] for side in (decomposed, plain))
    return DECOMPOSING, first, second


def _relative(entrants: Sequence[Entrant]) -> Comparison:
    """Of the pairs of cells that differ only in judging against the background."""

    def address(entrant: Entrant, feature_set: str) -> tuple[str, ...]:
        others = ("decomposition", "component", "classifier")
        return (feature_set, *(entrant.cell[key] for key in others))

    places = {address(e, e.cell["feature_set"]): at for at, e in enumerate(entrants)}
    twins = {
        at: places[twin]
        for at, entrant in enumerate(entrants)
        if (twin := address(entrant, entrant.relative_of)) in places
    }
    return RELATIVE, list(twins), sorted(set(twins.values()))

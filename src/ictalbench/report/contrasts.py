"""The sentences and tables of paired comparisons: the user's method, decomposing, background."""

from typing import Any

import pandas as pd

from ictalbench.analysis.contrasts import (
    AGAINST_OURS,
    AGAINST_PUBLISHED,
    DECOMPOSING,
    OWN_ORIGINS,
    RELATIVE,
)
from ictalbench.chain.spec import NO_DECOMPOSITION
from ictalbench.report import transfer
from ictalbench.report.results import Results, rows
from ictalbench.report.table import Table, Value, capped, key_columns, names, numbers, prose
from ictalbench.report.wording import count, listed, percent, points, points_with_interval

_RIVALS = {AGAINST_PUBLISHED: "the best published method", AGAINST_OURS: "ours"}
_MEASURES = {
    "home_balanced_accuracy": "Balanced accuracy at home",
    "away_balanced_accuracy": "Balanced accuracy elsewhere",
    "healthy_marked": "Healthy EEG marked",
}
_AHEAD, _BEHIND, _UNDECIDED = "ahead", "behind", "cannot be told apart"


def _outcome(row: Any) -> str:
    return _AHEAD if row.difference_low > 0 else _BEHIND if row.difference_high < 0 else _UNDECIDED


def _asked(results: Results, question: str) -> pd.DataFrame:
    """A row for each task: where several studies ask, that of the one with most cells."""
    contrasts = results.rather_real("contrasts")
    own = contrasts[contrasts["question"] == question].reset_index(drop=True)
    largest = own.sort_values("n_first", ascending=False, kind="stable")
    return largest.drop_duplicates(
        ["dataset", "task", "first"][: 2 + (question in _RIVALS)]
    ).sort_index()


def _record(contrasts: pd.DataFrame) -> str:
    outcomes = [_outcome(row) for row in rows(contrasts)]
    ahead, behind = (outcomes.count(side) or "none" for side in (_AHEAD, _BEHIND))
    return f"ahead on {ahead} and behind on {behind}"


def own_methods(results: Results) -> dict[str, str]:
    """The origin of each of the user's methods, whether or not it ran."""
    origins = {name: own.origin for s in results.job.studies for name, own in s.methods.items()}
    origins |= {row.method: row.origin for row in rows(results.tables["ranking"]) if row.method}
    return {name: origin for name, origin in origins.items() if origin in OWN_ORIGINS}


def own_sentences(name: str, origin: str, results: Results) -> list[str]:
    """On one task in full, at home if it ran there; and a count over the rest."""
    subject = f"Your method {name}{' (supplied predictions)' * (origin == 'supplied')}"
    scores = results.in_order(results.tables["scores"])
    ran = list(rows(scores[(scores["method"] == name) & (scores["protocol"] == "strict")]))
    if not ran:
        notices = results.tables["notices"]
        reasons = notices[(notices["experiment"] == name) & (notices["status"] != "adapted")]
        return [f"{subject} has no score.", *(f"{r.rstrip('.')}." for r in reasons["reason"][:1])]
    task = min(ran, key=lambda row: row.dataset != results.home)
    where = task.dataset + f" {task.task}" * (sum(r.dataset == task.dataset for r in ran) > 1)
    contrasts = results.tables["contrasts"]
    verdicts, gaps, records = [], [], []
    for question, rival in _RIVALS.items():
        own = contrasts[(contrasts["question"] == question) & (contrasts["first"] == name)]
        for row in rows(own[(own["dataset"] == task.dataset) & (own["task"] == task.task)][:1]):
            verb = {_AHEAD: "is ahead of", _BEHIND: "is behind"}.get(
                _outcome(row), "cannot be told from"
            )
            verdicts.append(f"{verb} {rival}")
            gaps.append(f"{points_with_interval(row)} against {rival}, {row.second}")
        own = _asked(results, question).query("first == @name")
        if len(own) > 1:
            records.append(f"of {len(own)} tasks against {rival}, it is {_record(own)}")
    scored = percent(task.balanced_accuracy, "%")
    if verdicts:
        found = [
            f"On {where}, {subject[0].lower()}{subject[1:]} {', and '.join(verdicts)}.",
            f"It scores {scored}. The paired difference is {', and '.join(gaps)}.",
        ]
    else:
        found = [
            f"{subject} scores {scored} on {where}.",
            "No published method or one of ours was ranked beside it.",
        ]
    if records:
        found.append(f"Overall, {'; '.join(records)}.")
    for row in rows(transfer.contenders(results).query("method == @name")):
        found.append(f"On other data it {row.standing.replace('partly', 'was partly')}.")
    return found


def decomposing_sentences(results: Results) -> list[str]:
    contrasts = _asked(results, DECOMPOSING)
    if contrasts.empty:
        return []
    own = list(rows(contrasts))
    top = max(own, key=lambda row: (_outcome(row) == _AHEAD, row.difference))
    helped = sum(_outcome(row) == _AHEAD for row in own)
    gap = f"{points_with_interval(top)} on {top.dataset} {top.task}"
    lead = "Decomposing the signal brought no clear gain."
    if helped:
        lead = (
            f"Decomposing the signal helped{f' on {helped} of {len(own)} tasks' * (len(own) > 1)}."
        )
    if len(own) == 1:
        return [lead, f"Against the plain signal, the best component scores {gap}."]
    return [
        lead,
        f"Of {len(own)} tasks, the best component is {_record(contrasts)}.",
        f"At most it scores {gap}, against the plain signal.",
    ]


def relative_sentences(results: Results) -> list[str]:
    """What judging against the background does, for each decomposition."""
    relative = results.tables["relative"]
    homes = [*transfer.contenders(results)["dataset"][:1], *relative["dataset"]]
    home = next((name for name in homes if name in set(relative["dataset"])), "")
    found = []
    for (study, decomposition), own in relative[relative["dataset"] == home].groupby(
        ["study", "decomposition"], sort=False
    ):
        changes = [
            f"{_MEASURES[row.measure][0].lower()}{_MEASURES[row.measure][1:]} goes from "
            f"{percent(row.plain, '%')} to {percent(row.relative, '%')}"
            for row in rows(own)
        ]
        source = "the plain signal" if decomposition == NO_DECOMPOSITION else decomposition
        pairs = count(own["n_pairs"].max(), "pair")
        found.append(
            f"For features of {source}, trained on {home} ({pairs} in {study}), {listed(changes)}."
        )
    for row in rows(_asked(results, RELATIVE)):
        found.append(
            f"On {row.dataset} itself, the best relative cell scores {points_with_interval(row)} "
            "against the best absolute one."
        )
    return found


def contrasts_table(results: Results, name: str, caption: str, *questions: str) -> Table:
    contrasts = results.in_order(results.tables["contrasts"])
    contrasts, note = capped(contrasts[contrasts["question"].isin(questions)], "contrasts")
    own = list(rows(contrasts))

    def side(which: str) -> list[Value]:
        pairs = zip(contrasts[which], contrasts[f"n_{which}"], strict=True)
        return [Value(top, f"best of {size:,}" * (size > 1)) for top, size in pairs]

    return Table(
        name,
        caption,
        [
            *key_columns(contrasts, ["study", "dataset", "task"], always=["dataset", "task"]),
            prose("Method", side("first")),
            numbers("Its score (%)", map(percent, contrasts["first_score"])),
            prose("Against", side("second")),
            numbers("Their score (%)", map(percent, contrasts["second_score"])),
            numbers(
                "Difference",
                [
                    Value(
                        points(r.difference),
                        f"{points(r.difference_low)} to {points(r.difference_high)}",
                    )
                    for r in own
                ],
            ),
            names("Outcome", [Value(_outcome(r), tone=_outcome(r)) for r in own]),
        ],
        "Strict balanced accuracy, and its paired difference in points with a 95% interval. The "
        f"best of several is picked without the group that it is scored on.{note}",
    )


def relative_table(results: Results) -> Table:
    relative = results.tables["relative"]
    return Table(
        "relative",
        "Absolute features, and the same relative to the background",
        [
            *key_columns(relative, ["study"]),
            names("Trained on", relative["dataset"]),
            names("Decomposition", relative["decomposition"]),
            names("Measure", [_MEASURES[name] for name in relative["measure"]]),
            numbers("Absolute (%)", map(percent, relative["plain"])),
            numbers("Relative (%)", map(percent, relative["relative"])),
            numbers("Pairs that gain", [f"{r.n_better} of {r.n_pairs}" for r in rows(relative)]),
        ],
        "Means over the pairs of cells that differ in nothing else.",
    )

"""Finds our own number for each published one: the rows of `claims` and `comparisons`."""

import math
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ictalbench.claims import verdicts
from ictalbench.claims.published import (
    ADDRESS_COLUMNS,
    DISTANCE,
    MEAN,
    P_VALUE,
    SCORE,
    Claim,
    read_claims,
    read_earlier_work,
)
from ictalbench.config.jobs import StudyInfo
from ictalbench.errors import ConfigError, nearest_name

Row = dict[str, Any]
Tables = Mapping[str, pd.DataFrame]

_SHOWN_ADDRESS = tuple(column for column in ADDRESS_COLUMNS if column != "decomposition")
_LOST = ("skipped", "failed")
#: How the reason begins where a cell did run and is undefined, as for an IMF that no segment has.
_NO_VALUES = ("no segment has a value", "no segment of this task has a value")


def judge_claims(study: StudyInfo, tables: Tables) -> list[Row]:
    """A row for each published number. One that the study does not compute is an error."""
    if study.published is None:
        return []
    results = _Results(study, tables)
    return [_judged(claim, results) for claim in read_claims(Path(study.published))]


def compare_with_earlier_work(study: StudyInfo, tables: Tables) -> list[Row]:
    """The paper's own rows get our accuracy; those of other authors are marked as quoted."""
    if study.earlier_work is None:
        return []
    results, rows = _Results(study, tables), []
    for task, claim in read_earlier_work(Path(study.earlier_work)):
        ours = _judged(claim, results) if claim.address else {}
        rows.append(
            {
                "study": study.name,
                "source": claim.source,
                "task": task,
                "method": claim.text,
                "origin": "measured" if claim.address else "quoted",
                "published": claim.published,
                "measured": ours.get("measured"),
                "strict": ours.get("strict"),
            }
        )
    return rows


class _Unmeasured(Exception):
    """We have no number. The message is the reason."""

    def __init__(self, reason: str, verdict: str = verdicts.NOT_RUN) -> None:
        super().__init__(reason)
        self.verdict = verdict


class _Results:
    """The rows of one study, by table and experiment."""

    def __init__(self, study: StudyInfo, tables: Tables) -> None:
        self.study = study
        self._tables = tables
        self._rows: dict[str, dict[str, list[Row]]] = {}

    def find(self, claim: Claim, table: str, **keys: str) -> Row:
        """The one row that has the claim's address and `keys`."""
        address = {k: v for k, v in claim.address.items() if k not in ("label", "metric")}
        rows = self.of_experiment(table, address["experiment"])
        wanted = address | keys
        for column, value in wanted.items():
            matching = [row for row in rows if row[column] == value]
            if not matching:
                # No skipped or failed cell takes away just one label or class.
                if column not in ("label", "class"):
                    self._raise_if_lost(wanted)
                raise _not_computed(claim, table, column, value, rows)
            rows = matching
        if len(rows) > 1:
            columns = [c for c in ADDRESS_COLUMNS if len({row.get(c) for row in rows}) > 1]
            raise claim.line.error(
                f"{len(rows)} results fit this claim. Name one by {', '.join(map(repr, columns))}."
            )
        return rows[0]

    def of_experiment(self, table: str, experiment: str) -> list[Row]:
        if table not in self._rows:
            frame = self._tables[table]
            self._rows[table] = defaultdict(list)
            for row in frame[frame["study"] == self.study.name].to_dict("records"):
                self._rows[table][row["experiment"]].append(row)
        return self._rows[table][experiment]

    def _raise_if_lost(self, keys: dict[str, str]) -> None:
        for notice in self.of_experiment("notices", keys["experiment"]):
            if notice["status"] in _LOST and _concerns(notice, keys):
                reason = notice["reason"].rstrip(".")
                if reason.startswith(_NO_VALUES):
                    raise _Unmeasured(f"Undefined: {reason}.", verdicts.NOT_COMPARABLE)
                raise _Unmeasured(f"{notice['status'].capitalize()}: {reason}.")


def _concerns(notice: Row, keys: dict[str, str]) -> bool:
    """A notice with an empty column covers all of its values."""
    # Where a feature table is lost, its combinations of features never get their names.
    return all(
        notice.get(column, "") in ("", value, value.partition("[")[0])
        for column, value in keys.items()
    )


def _not_computed(
    claim: Claim, table: str, column: str, value: str, rows: list[Row]
) -> ConfigError:
    hint = nearest_name(value, {row[column] for row in rows})
    if table == "summary" and column in ("experiment", "component", "feature"):
        hint += " A feature that several experiments share is summarised under the first."
    return claim.line.error(
        f"the study does not compute this claim: '{table}' has no such row with the "
        f"{column} '{value}'. {hint}"
    )


def _judged(claim: Claim, results: _Results) -> Row:
    try:
        _require_dataset(claim, results.study)
        found = _MEASURES[claim.kind](claim, results)
        if not claim.comparable:
            found["verdict"] = verdicts.NOT_COMPARABLE
        elif found["verdict"] == verdicts.NOT_COMPARABLE:
            found.setdefault("note", "Our measure is undefined here.")
    except _Unmeasured as reason:
        found = {"verdict": reason.verdict, "note": str(reason)}
    bound = f"Printed as {claim.bound}{claim.published:g}." if claim.bound else ""
    return {
        "study": results.study.name,
        "source": claim.source,
        "claim": claim.text,
        "kind": claim.kind,
        "published": claim.published,
        "published_sd": claim.sd,
        **{column: claim.address.get(column, "") for column in _SHOWN_ADDRESS},
        **found,
        "note": " ".join(filter(None, [claim.note, bound, found.get("note")])),
    }


def _require_dataset(claim: Claim, study: StudyInfo) -> None:
    dataset = claim.address["dataset"]
    if dataset not in study.datasets:
        cause = "is absent" if dataset in study.missing else "was not chosen"
        raise _Unmeasured(f"The data set '{dataset}' {cause}.")


def _score(claim: Claim, results: _Results) -> Row:
    metric, label = claim.address["metric"], claim.address.get("label")
    table, keys = ("class_scores", {"class": label}) if label else ("scores", {})

    def under(protocol: str, column: str) -> Row:
        row = results.find(claim, table, protocol=protocol, **keys)
        return {column + end: row[metric + end] for end in ("", "_low", "_high")}

    found = under("published", "measured")
    try:
        found |= under("strict", "strict")
    except _Unmeasured as reason:
        found["note"] = f"It has no strict score. {reason}"
    low, high = found["measured_low"], found["measured_high"]
    if math.isnan(low):
        found["note"] = f"Our score has no interval. {found.get('note', '')}".strip()
    cell = results.find(claim, table, protocol="published", **keys)
    if {cell["sensitivity"], cell["specificity"]} == {0, 1} and not label:
        how_often = "always" if cell["sensitivity"] else "never"
        note = f"Our classifier {how_often} predicts the positive class."
        found["note"] = f"{note} {found.get('note', '')}".strip()
    return {**found, "verdict": verdicts.judge_score(claim.published, low, high)}


def _mean(claim: Claim, results: _Results) -> Row:
    row = results.find(claim, "summary", label=claim.address["label"])
    found = {"measured": row["mean"], "measured_sd": row["sd"]}
    if row["n_undefined"]:
        found["note"] = f"{row['n'] - row['n_undefined']} of our {row['n']} values are defined."
    return {**found, "verdict": verdicts.judge_mean(claim.published, row["mean"], claim.sd)}


def _p_value(claim: Claim, results: _Results) -> Row:
    """Windows of a segment are not independent, so the strict test is that of segments."""
    tests = results.of_experiment("pvalues", claim.address["experiment"])
    units = ("window" if any(row["unit"] == "window" for row in tests) else "segment", "segment")
    ours, strict = (
        results.find(claim, "pvalues", test=claim.address["metric"], unit=unit) for unit in units
    )
    verdict = verdicts.judge_p_value(claim.below_threshold, ours["p"], claim.threshold)
    found = {"measured": ours["p"], "strict": strict["p"], "verdict": verdict}
    alike = [row for row in tests if all(row[c] == strict[c] for c in ("dataset", "task", "unit"))]
    if any(row["n"] > strict["n"] for row in alike):
        found["note"] = f"Only {strict['n']} of our segments have a value."
    return found


def _distance(claim: Claim, results: _Results) -> Row:
    """A sum over pairs is their mean times their count, so it is judged as a mean."""
    measured = results.find(claim, "distances")["canberra"]
    return {"measured": measured, "verdict": verdicts.judge_mean(claim.published, measured)}


_MEASURES = {SCORE: _score, MEAN: _mean, P_VALUE: _p_value, DISTANCE: _distance}

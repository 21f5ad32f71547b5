"""The rows of the result tables, from a tally."""

from collections import Counter, defaultdict
from typing import Any

from ictalbench.detection.scoring.szcore import ALL_SUBJECTS, count, rates, score_rows
from ictalbench.detection.study.tally import Tally

Tables = dict[str, list[dict[str, Any]]]


def left_out_tables(tally: Tally, where: dict[str, str]) -> Tables:
    """`where` has the study, the method and the data set."""
    return {
        "events": [where | row for row in score_rows(tally.comparisons)],
        "event_delays": [where | row for row in tally.delays],
        **_shared(tally, where | {"trained_on": where["dataset"]}),
    }


def seizure_free_tables(tally: Tally, where: dict[str, str]) -> Tables:
    """`where` also has `trained_on`."""
    if not tally.comparisons:
        return {}
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for comparison in tally.comparisons:
        counts = count(comparison, "event")
        counts["marked_seconds"] = count(comparison, "sample")["n_false_alarms"]
        totals[comparison.subject].update(counts)
    totals[ALL_SUBJECTS] = sum(totals.values(), Counter())
    rows = [
        {
            **where,
            "subject": subject,
            "threshold": max(tally.thresholds.values()),
            "false_alarms_per_day": rates(total)["false_alarms_per_day"],
            "share_marked": total["marked_seconds"] / total["total_seconds"],
            **{name: total[name] for name in ("n_false_alarms", "marked_seconds", "total_seconds")},
        }
        for subject, total in totals.items()
    ]
    return {"false_alarms": rows, **_shared(tally, where)}


def _shared(tally: Tally, where: dict[str, str]) -> Tables:
    tables: Tables = {"event_curve": [where | row for row in tally.curve.rows()]}
    if tally.splices:
        names = ("n_splices", "n_background_splices", "n_alarms")
        counts = {name: tally.splices[name] for name in names}
        highest = max(tally.splice_scores, default=None)
        tables["splices"] = [{**where, **counts, "highest_score": highest}]
    return tables

"""The sentences and tables on seizures found in whole recordings."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ictalbench.report import wording
from ictalbench.report.results import Results, rows
from ictalbench.report.table import Column, Table, Value, file_name, names, numbers
from ictalbench.report.wording import count, duration, known, number, percent

_ALL_SUBJECTS = "all"


def event_findings(study: str, results: Results) -> Iterator[tuple[str, list[str], list[Table]]]:
    """For each data set: its name, the finding, and a table for each way of scoring."""
    events = results.in_order(results.of_study("events", study))
    for dataset, own in events.groupby("dataset", sort=False):
        *_, overall = rows(own[(own["subject"] == _ALL_SUBJECTS) & (own["scoring"] == "event")])
        tables = [
            _event_table(study, str(dataset), str(scoring), part)
            for scoring, part in own.groupby("scoring", sort=False)
        ]
        alarms, curve, delays, splices = (
            _of_detector(table, study, str(dataset), results)
            for table in ("false_alarms", "event_curve", "event_delays", "splices")
        )
        sentences = [
            *_event_sentences(overall),
            *_delay_sentences(delays),
            *_healthy_sentences(alarms),
            *_splice_sentences(splices),
        ]
        tables += [_healthy_table(study, str(dataset), alarms)] if len(alarms) else []
        tables += [_curve_table(study, str(dataset), curve)] if len(curve) else []
        yield str(dataset), sentences, tables


def _of_detector(table: str, study: str, trained_on: str, results: Results) -> pd.DataFrame:
    own = results.of_study(table, study)
    return own[own["trained_on" if "trained_on" in own else "dataset"] == trained_on]


def summary_sentences(results: Results) -> list[str]:
    """Each detector's seizures and false alarms at home, and its alarms on healthy EEG."""
    events = results.tables["events"]
    totals = events[(events["subject"] == _ALL_SUBJECTS) & (events["scoring"] == "event")]
    home = min(totals["dataset"], key=lambda name: name != results.home, default="")
    found = []
    for row in rows(totals[totals["dataset"] == home]):
        found.append(
            f"On {home}, the detector {row.method or f'of {row.study}'} finds "
            f"{_of(row.n_detected, row.n_seizures)} seizures, with "
            f"{count(row.n_false_alarms, 'false alarm')} in {duration(row.background_seconds)}."
        )
        found += _healthy_sentences(_of_detector("false_alarms", row.study, home, results))
    return found


def _delay_sentences(delays: pd.DataFrame) -> Iterator[str]:
    if len(found := delays["delay"].dropna()):
        yield (
            f"The alarm comes a median of {duration(found.median())} after the onset, and "
            f"{duration(found.max())} at the latest."
        )


def _healthy_sentences(alarms: pd.DataFrame) -> Iterator[str]:
    for row in rows(alarms[alarms["subject"] == _ALL_SUBJECTS]):
        yield (
            f"In {duration(row.total_seconds)} of healthy EEG ({row.dataset}) it raises "
            f"{count(row.n_false_alarms, 'alarm')}, and marks {percent(row.share_marked, '%')} of "
            "the time."
        )


def _splice_sentences(splices: pd.DataFrame) -> Iterator[str]:
    for row in rows(splices):
        yield f"The recordings of {row.dataset} are spliced from separate runs" + (
            f": of the {count(row.n_background_splices, 'splice')} between two background runs, "
            f"{_whole(row.n_alarms)} set off an alarm."
            if row.n_background_splices
            else "."
        )


def _healthy_table(study: str, trained_on: str, alarms: pd.DataFrame) -> Table:
    return Table(
        file_name(study, "false-alarms", trained_on),
        f"Alarms on seizure-free recordings, trained on {trained_on} (study {study})",
        [
            names("Data set", alarms["dataset"]),
            _subjects(alarms),
            numbers("Alarms", map(_whole, alarms["n_false_alarms"])),
            numbers("Alarms a day", map(number, alarms["false_alarms_per_day"])),
            numbers("Time marked (%)", map(percent, alarms["share_marked"])),
            numbers("Recorded", map(duration, alarms["total_seconds"])),
        ],
        "The row 'all' pools the recordings.",
    )


def _curve_table(study: str, trained_on: str, curve: pd.DataFrame) -> Table:
    return Table(
        file_name(study, "event-curve", trained_on),
        f"Each threshold, trained on {trained_on} (study {study})",
        [
            names("Tested on", curve["dataset"]),
            numbers("Threshold", [f"{threshold:g}" for threshold in curve["threshold"]]),
            numbers("Sensitivity (%)", map(percent, curve["sensitivity"])),
            numbers("Median delay (s)", map(_whole, curve["median_delay"])),
            numbers("False alarms", map(_whole, curve["n_false_alarms"])),
            numbers("False alarms a day", map(number, curve["false_alarms_per_day"])),
            numbers("Recorded", map(duration, curve["total_seconds"])),
        ],
        "Pooled over subjects. At low thresholds alarms merge, so their count can fall.",
    )


def _subjects(table: pd.DataFrame) -> Column:
    marked = [Value(name, tone="largest" * (name == _ALL_SUBJECTS)) for name in table["subject"]]
    return names("Subject", marked)


def _event_sentences(row: Any) -> list[str]:
    sentences = [
        f"The detector finds {_of(row.n_detected, row.n_seizures)} seizures in subjects that it "
        f"was not trained on, with {count(row.n_false_alarms, 'false alarm')} in "
        f"{duration(row.background_seconds)} of background.",
        f"The mean sensitivity over subjects is {percent(row.sensitivity, '%')}.",
    ]
    if row.n_background_runs > 0:
        runs = _of(row.n_alarmed_runs, row.n_background_runs)
        sentences.append(f"There is an alarm in {runs} runs with no seizure.")
    if row.background_seconds < 24 * 3600:
        sentences.append("With less than a day of background, any daily rate is an extrapolation.")
    return sentences


def _event_table(study: str, dataset: str, scoring: str, events: pd.DataFrame) -> Table:
    own = list(rows(events))
    columns = [
        _subjects(events),
        numbers("Sensitivity (%)", map(percent, events["sensitivity"])),
        numbers("Precision (%)", map(percent, events["precision"])),
        numbers("F1 (%)", map(percent, events["f1"])),
        numbers("False alarms a day", map(number, events["false_alarms_per_day"])),
        numbers("Background", map(duration, events["background_seconds"])),
        numbers("Recorded", map(duration, events["total_seconds"])),
    ]
    note = (
        "False alarms are counted for a day of recording, seizures included. The row 'all' has the "
        "mean of the subjects' rates, and the sum of their counts."
    )
    if scoring == "event":
        columns += [
            numbers("Seizures found", [_of(r.n_detected, r.n_seizures) for r in own]),
            numbers("False alarms", [_whole(r.n_false_alarms) for r in own]),
            numbers(
                "Background runs with an alarm",
                [_of(r.n_alarmed_runs, r.n_background_runs) for r in own],
            ),
        ]
    else:
        note += " By sample, each second counts on its own, also as a false alarm."
    caption = f"Detection on {dataset}, scored by {scoring} (study {study})"
    return Table(file_name(study, "events", dataset, scoring), caption, columns, note)


def _whole(value: Any) -> str:
    return f"{value:,.0f}" if known(value) else wording.ABSENT


def _of(part: Any, whole: Any) -> str:
    return f"{_whole(part)} of {_whole(whole)}"

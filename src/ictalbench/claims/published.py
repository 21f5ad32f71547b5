"""Reads the numbers that a paper published. docs/claims.md describes both kinds of file."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ictalbench.claims.possibility import CountedScore
from ictalbench.errors import ConfigError, DataError, nearest_name
from ictalbench.recordings.notes import quoted
from ictalbench.recordings.numbers import find_decimal, is_missing, parse_number
from ictalbench.recordings.tables import column_key, find_table

SCORE, MEAN, P_VALUE, DISTANCE = "score", "mean", "p", "distance"

_CELL = ("experiment", "dataset", "task", "decomposition", "component", "feature_set")
#: The columns that say where our own number is in the result tables.
ADDRESS_COLUMNS = (*_CELL, "classifier", "feature", "label", "metric")
#: For each kind of claim, the columns that it needs, and those that it may have as well.
_KINDS = {
    SCORE: (("metric",), ("sd", "task", "classifier", "label", "tested", "repeats")),
    MEAN: (("feature", "label"), ("sd",)),
    P_VALUE: (("feature", "metric", "threshold"), ("task",)),
    DISTANCE: (("feature", "task"), ()),
}
_KIND_COLUMNS = sorted({column for own in _KINDS.values() for column in (*own[0], *own[1])})
_OVERALL_METRICS = ("accuracy", "balanced_accuracy")
CLASS_METRICS = ("sensitivity", "specificity", "ppv", "npv")
#: More are the rounding error of a spreadsheet.
_MOST_DECIMALS = 6
_TESTS = ("anova", "kruskal")
_NUMBERS = ("published", "sd", "threshold")
_ANSWERS = {"yes": True, "true": True, "no": False, "false": False}
#: The scores whose denominator the test set fixes.
_COUNTED_METRICS = ("accuracy", "sensitivity", "specificity")
#: What Cyrillic or East Asian text looks like when it is read as Windows-1252.
_OTHER_SCRIPT = re.compile(r"[^\x00-\x7f]{3}")


@dataclass(frozen=True)
class Line:
    """A row of a file, for messages."""

    path: Path
    number: int

    def error(self, cause: str) -> ConfigError:
        return ConfigError(f"{self.path}, line {self.number}: {cause}")


@dataclass(frozen=True)
class Claim:
    """A published number. A score and its SD are fractions here, and percentages in the file."""

    line: Line
    source: str
    text: str
    kind: str
    published: float
    #: The filled cells of `ADDRESS_COLUMNS`. Empty for a number that is only quoted.
    address: dict[str, str]
    sd: float | None = None
    threshold: float = math.nan
    #: '<' or '>' where the paper prints a p-value as a bound.
    bound: str = ""
    comparable: bool = True
    #: It rests on data or a feature that we could not recover, so a miss is not held against it.
    partly_guessed: bool = False
    note: str = ""
    #: Whether the paper leads with it.
    main: bool = False
    counted: CountedScore | None = None

    @property
    def below_threshold(self) -> bool:
        return self.bound == "<" or self.published < self.threshold


@dataclass(frozen=True)
class _Row:
    line: Line
    cells: dict[str, str]
    decimal: str

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def require(self, columns: Sequence[str], owner: str = "each row") -> None:
        for column in columns:
            if not self[column]:
                raise self.line.error(f"{owner} needs a value for '{column}'.")

    def choice(self, column: str, valid: Collection[str]) -> str:
        if (value := self[column].lower()) not in valid:
            hint = nearest_name(value, filter(None, valid))
            raise self.line.error(f"unknown value {quoted(self[column])} for '{column}'. {hint}")
        return value

    def number(self, column: str, marks: str = "") -> float:
        """`marks` are the signs, such as % or <, that may stand beside it."""
        text = self[column].strip(f" {marks}")
        if is_missing(text):
            raise self.line.error(f"{column} {quoted(self[column])} is not a number.")
        try:
            return parse_number(self.line.path, self.line.number, text, self.decimal, column)
        except DataError as error:
            raise ConfigError(str(error)) from None

    def count(self, column: str) -> int:
        value = self.number(column)
        if value < 1 or not value.is_integer():
            raise self.line.error(f"{column} {quoted(self[column])} is not a count of 1 or more.")
        return int(value)

    def address(self) -> dict[str, str]:
        return {column: self[column] for column in ADDRESS_COLUMNS if self[column]}


def read_claims(path: Path) -> list[Claim]:
    """The paper's own results."""
    required = ("source", "claim", "kind", "published", "experiment", "dataset")
    optional = (*ADDRESS_COLUMNS, *_KIND_COLUMNS, "comparable", "main", "note")
    claims: dict[tuple[str, str], Claim] = {}
    for claim in map(_claim, _rows(path, required, optional)):
        first = claims.setdefault((claim.source, claim.text), claim)
        if first is not claim:
            raise claim.line.error(f"line {first.line.number} has the same source and claim.")
    return list(claims.values())


def read_earlier_work(path: Path) -> list[tuple[str, Claim]]:
    """Each accuracy in the paper's comparison with earlier work, after its task."""
    entries = []
    for row in _rows(path, ("source", "task", "method", "published"), (*_CELL, "classifier")):
        address = {}
        if row.address().keys() != {"task"}:
            row.require(("experiment", "dataset"), "a row that we measure")
            address = {**row.address(), "metric": "accuracy"}
        claim = Claim(row.line, row["source"], row["method"], SCORE, _score(row, True), address)
        entries.append((row["task"], claim))
    return entries


def _claim(row: _Row) -> Claim:
    kind = row.choice("kind", _KINDS)
    needed, allowed = _KINDS[kind]
    row.require(needed, f"a claim of kind '{kind}'")
    for column in _KIND_COLUMNS:
        if row[column] and column not in (*needed, *allowed):
            raise row.line.error(f"a claim of kind '{kind}' has no '{column}'. Leave it empty.")
    answer = row.choice("comparable", ("", *_ANSWERS, "partly"))
    comparable, partly_guessed = _ANSWERS.get(answer, True), answer == "partly"
    if not comparable or partly_guessed:
        row.require(["note"], f"a claim that is {'partly' if comparable else 'not'} comparable")
    address, threshold, bound = row.address(), math.nan, ""
    sd = row.number("sd", "±%" if kind == SCORE else "±") if row["sd"] else None
    if sd is not None and sd < 0:
        raise row.line.error(f"sd {quoted(row['sd'])} is negative.")
    if kind == SCORE:
        address["metric"] = _score_metric(row)
        published, sd = _score(row, comparable), None if sd is None else _fraction(sd)
    elif kind == P_VALUE:
        address["metric"] = row.choice("metric", _TESTS)
        published, threshold, bound = _p_value(row)
    else:
        published = row.number("published")
    return Claim(
        line=row.line,
        source=row["source"],
        text=row["claim"],
        kind=kind,
        published=published,
        address=address,
        sd=sd,
        threshold=threshold,
        bound=bound,
        comparable=comparable,
        partly_guessed=partly_guessed,
        note=row["note"],
        main=_ANSWERS.get(row.choice("main", ("", *_ANSWERS)), False),
        counted=_counted(row) if row["tested"] or row["repeats"] else None,
    )


def _counted(row: _Row) -> CountedScore:
    row.require(["tested"], "a claim with 'repeats'")
    if (metric := row["metric"].lower()) not in _COUNTED_METRICS:
        raise row.line.error(f"{metric} is no share of a fixed count. Leave 'tested' empty.")
    repeats = None
    if row["repeats"].lower() != "unknown":
        repeats = row.count("repeats") if row["repeats"] else 1
    decimals = re.search(r"[.,](\d*)", row["published"])
    digits = min(len(decimals[1]), _MOST_DECIMALS) if decimals else 0
    return CountedScore(f"{row.number('published', '%'):.{digits}f}", row.count("tested"), repeats)


def _score_metric(row: _Row) -> str:
    metric = row.choice("metric", (*_OVERALL_METRICS, *CLASS_METRICS))
    if metric in _OVERALL_METRICS and row["label"]:
        raise row.line.error(f"{metric} belongs to no single class. Leave 'label' empty.")
    if metric == "npv":
        row.require(["label"], "npv")
    return metric


def _score(row: _Row, comparable: bool) -> float:
    percent, text = row.number("published", "%"), quoted(row["published"])
    if comparable and not 0 <= percent <= 100:
        raise row.line.error(f"the score {text} is not from 0 to 100%.")
    if 0 < percent <= 1 and "%" not in row["published"]:
        raise row.line.error(
            f"the score {text} looks like a fraction. Give it in percent, or add % if it is."
        )
    return _fraction(percent)


def _fraction(percent: float) -> float:
    return round(percent / 100, 12)  # 99.7 / 100 would be shown as 0.9970000000000001


def _p_value(row: _Row) -> tuple[float, float, str]:
    text = row["published"]
    bound = text[0] if text[0] in "<>" else ""
    p, threshold = row.number("published", bound), row.number("threshold")
    if not 0 <= p <= 1:
        raise row.line.error(f"the p-value {quoted(text)} is not from 0 to 1.")
    if not 0 < threshold < 1:
        raise row.line.error(f"the threshold {quoted(row['threshold'])} is not between 0 and 1.")
    if (bound == "<" and p > threshold) or (bound == ">" and p < threshold):
        raise row.line.error(f"{quoted(text)} may be on either side of the threshold {threshold}.")
    return p, threshold, bound


def _rows(path: Path, required: Sequence[str], optional: Sequence[str]) -> Iterator[_Row]:
    valid = {column_key(name): name for name in (*required, *optional)}
    try:
        table = find_table(path, lambda keys: len(valid.keys() & set(keys)) >= 3)
        if table is None:
            raise ConfigError(f"{path}: has no header with the columns {', '.join(required)}.")
        columns = _columns(Line(path, table.header_line), table.header, valid, required)
        rows = [(line, dict(zip(columns, cells, strict=True))) for line, cells in table.rows()]
    except DataError as error:
        raise ConfigError(str(error).replace(", or set `encoding`", "")) from None
    if not rows:
        raise ConfigError(f"{path}: has no rows below its header.")
    decimal = _decimal_mark(path, rows, table.delimiter)
    guessed_encoding = any("Windows-1252" in note for note in table.notes)
    for line, cells in rows:
        row = _Row(Line(path, line), cells, decimal)
        if guessed_encoding and any(map(_OTHER_SCRIPT.search, cells.values())):
            raise row.line.error("its text is in an unknown code page. Save the file as UTF-8.")
        row.require(required)
        yield row


def _columns(
    line: Line, header: Sequence[str], valid: dict[str, str], required: Sequence[str]
) -> list[str]:
    columns = []
    for name in header:
        if (column := valid.get(column_key(name))) is None:
            hint = nearest_name(name.lower(), valid.values())
            raise line.error(f"unknown column {quoted(name)}. {hint}")
        if column in columns:
            raise line.error(f"two columns are '{column}'.")
        columns.append(column)
    if lacking := [column for column in required if column not in columns]:
        raise line.error(f"the header lacks the column '{lacking[0]}'.")
    return columns


def _decimal_mark(path: Path, rows: Sequence[tuple[int, dict[str, str]]], delimiter: str) -> str:
    numbers = (
        (line, [cells[column].strip(" <>%±") for column in _NUMBERS if cells.get(column)])
        for line, cells in rows
    )
    try:
        return find_decimal(path, numbers, delimiter)
    except DataError as error:
        cause = str(error).rpartition(" Set ")[0]  # these files have no setting for the mark
        raise ConfigError(f"{cause} Write it with a decimal point, such as 1.2340.") from None

"""From a list of events, with their starts, ends and remarks, to seizures."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ictalbench.errors import DataError
from ictalbench.recordings.notes import quoted, some
from ictalbench.recordings.options import ReadOptions
from ictalbench.recordings.seizures.times import EventType, Marker, SeizureTimes, merge_accounts
from ictalbench.recordings.seizures.words import (
    WHOLE,
    Role,
    is_clock_mark,
    is_unsure,
    match_length,
    role_of,
    words_of,
)
from ictalbench.recordings.source import Event

#: Two starts or two ends this far apart are not the EEG and clinical ones of a single seizure.
MAX_LAG_SECONDS = 300.0
#: The same marker again within this time is a repeat.
REPEAT_SECONDS = 2.0
#: Writers give a marker of a moment the length of a sample, and one of an onset up to a second.
MOMENT_SECONDS, ONSET_SECONDS = 0.02, 1.0

_STARTS = (Role.SEIZURE, Role.START, Role.BARE_START)
_ENDS = (Role.END, Role.BARE_END, Role.VAGUE_END)
_BACKGROUND = "background"


@dataclass(frozen=True, eq=False)
class _Mark:
    """A marker with its meaning. `named` says that an option gave the meaning."""

    marker: Marker
    role: Role
    named: bool

    @property
    def time(self) -> float:
        return self.marker.onset

    @property
    def is_span(self) -> bool:
        shortest = MOMENT_SECONDS if self.role is Role.SEIZURE else ONSET_SECONDS
        return self.role in _STARTS and self.marker.duration > shortest

    @property
    def rank(self) -> int:
        """Of several starts or ends, those that say most clearly what they are count."""
        return 2 if self.named else int(self.role not in (Role.SEIZURE, Role.VAGUE_END))

    def repeats(self, others: Iterable["_Mark"]) -> bool:
        """Whether it is the same kind of marker as an earlier one, and so of another seizure."""
        return any(
            _kind(other) == _kind(self) and self.time - other.time > REPEAT_SECONDS
            for other in others
        )

    def __str__(self) -> str:
        return f"{quoted(self.marker.label)} at {self.time:g} s"


@dataclass
class _Seizure:
    starts: list[_Mark]
    ends: list[_Mark] = field(default_factory=list)

    @property
    def first(self) -> _Mark:
        return max(self.starts, key=lambda mark: (mark.is_span, mark.rank, -mark.time))

    @property
    def last(self) -> _Mark:
        return max(self.ends, key=lambda mark: (mark.rank, mark.time))

    @property
    def event(self) -> Event:
        first = self.first
        onset = min(m.time for m in self.starts if m is first or m.rank >= max(first.rank, 1))
        duration = first.time - onset + first.marker.duration if first.is_span else 0.0
        if self.ends:
            duration = max(duration, self.last.time - onset)
        return Event(onset, duration, first.marker.label)

    @property
    def is_open(self) -> bool:
        return not self.ends and not self.first.is_span


def seizures_among(path: Path, markers: Sequence[Marker], options: ReadOptions) -> SeizureTimes:
    """Refuses a list in which an event that may be a seizure would count as background."""
    unique = sorted(_unique(markers), key=lambda marker: marker.onset)
    marks = [_Mark(marker, *_meaning(marker.label, options)) for marker in unique]
    reading = _Reading(path, marks, options)
    return reading.result(repeats=len(unique) < len(markers))


class _Reading:
    def __init__(self, path: Path, marks: list[_Mark], options: ReadOptions) -> None:
        self._path, self._marks, self._options = path, marks, options
        self._seizures: list[_Seizure] = []
        for mark in marks:
            if mark.role in _STARTS:
                self._start(mark)
            elif mark.role in _ENDS:
                self._end(mark)
        if self._seizures and self._seizures[-1].is_open:
            raise self._no_end(self._seizures[-1].first)

    def _start(self, mark: _Mark) -> None:
        latest = self._seizures[-1] if self._seizures else None
        if latest is None:
            self._seizures.append(_Seizure([mark]))
        elif latest.is_open:
            late = mark.time - latest.first.time > MAX_LAG_SECONDS
            is_remark = mark.rank == 0 and not mark.is_span
            if mark.repeats([latest.first] if is_remark else latest.starts) or (
                late and not is_remark
            ):
                raise self._no_end(latest.first, before=mark.time)
            latest.starts.append(mark)
        elif mark.is_span or not self._is_within(mark):
            self._seizures.append(_Seizure([mark]))

    def _is_within(self, mark: _Mark) -> bool:
        """A start at the very end of one seizure begins the next; a remark there does not."""
        ends = (seizure.event.end for seizure in self._seizures)
        return any(mark.time < end or (mark.time == end and not mark.rank) for end in ends)

    def _end(self, mark: _Mark) -> None:
        latest = self._seizures[-1] if self._seizures else None
        if latest and latest.is_open:
            if mark.time > latest.first.time:
                latest.ends.append(mark)
            return
        if latest and (mark.rank or latest.ends):
            lag = mark.time - latest.event.end
            # A short event before an end marker is a start that was given some length.
            was_start = not latest.ends and latest.event.duration <= ONSET_SECONDS
            is_better = bool(latest.ends) and mark.rank > latest.last.rank
            if (lag <= MAX_LAG_SECONDS or was_start or is_better) and not mark.repeats(latest.ends):
                if mark.rank:
                    latest.ends.append(mark)
                return
        if mark.rank:
            before = self._labels(m for m in self._marks if m.time < mark.time)
            raise self._refusal(
                mark,
                "ends a seizure that has no start",
                self._advice("seizure_start", f"if one of {before} starts it") if before else "",
            )

    def _no_end(self, mark: _Mark, before: float = float("inf")) -> DataError:
        after = self._labels(m for m in reversed(self._marks) if mark.time < m.time < before)
        return self._refusal(
            mark,
            "is a seizure with no duration and no end",
            self._advice("seizure_end", f"if one of {after} ends it") if after else "",
        )

    def result(self, repeats: bool) -> SeizureTimes:
        events = [seizure.event for seizure in self._seizures]
        taken: dict[_Mark, str] = {}
        guessed = []
        for seizure, event in zip(self._seizures, events, strict=True):
            for mark in seizure.starts:
                if mark.is_span:
                    taken[mark] = "seizure"
                elif mark.time >= event.onset and (mark.rank or mark is seizure.first):
                    taken[mark] = "start of a seizure"
            taken |= {mark: "end of a seizure" for mark in seizure.ends if mark.time <= event.end}
            for mark in (seizure.first, *([seizure.last] if seizure.ends else [])):
                is_plain = mark.role in (Role.START, Role.END) or taken.get(mark) == "seizure"
                if not mark.named and (not is_plain or is_unsure(mark.marker.label)):
                    guessed.append(mark.marker.label)
        outside = []
        for mark in self._marks:
            if mark not in taken:
                end = mark.time + mark.marker.duration
                within = any(e.onset <= mark.time and end <= e.end for e in events)
                taken[mark] = "remark within a seizure" if within else _BACKGROUND
                outside += [] if within or mark.named else [mark]
        notes = ["An event that is listed twice counts once."] if repeats else []
        warnings = self._judge_background(outside)
        if guessed:
            listed = some(map(quoted, dict.fromkeys(guessed)))
            warnings.append(f"Events taken to mark seizures, though they do not say so: {listed}.")
        account = merge_accounts(EventType(_shown(mark), 1, how) for mark, how in taken.items())
        return SeizureTimes(sorted(events, key=lambda e: e.onset), account, notes, warnings)

    def _judge_background(self, marks: list[_Mark]) -> list[str]:
        """Stops at an event that may well be a seizure, and warns of those that just might."""
        doubtful = []
        for mark in marks:
            marker = mark.marker
            lasts = marker.duration > ONSET_SECONDS
            if marker.other_column:
                cause = f"is no seizure, but its column {quoted(marker.other_column)} names one"
                raise self._refusal(mark, cause, "set `label_column` if that column has the types")
            near = any(abs(mark.time - s.event.onset) < MAX_LAG_SECONDS / 5 for s in self._seizures)
            near |= any(0 <= mark.time - s.event.end < MAX_LAG_SECONDS / 5 for s in self._seizures)
            is_suspect = mark.role is Role.SUSPECT and (lasts or not near)
            if is_suspect or (not self._seizures and self._could_be_the_seizure(mark)):
                advice = self._advice("seizure_start", "if it is one or starts one")
                raise self._refusal(mark, "does not say whether it is a seizure", advice, fix=False)
            if mark.role in (Role.SUSPECT, *_STARTS) or (lasts and mark.role is not Role.ORDINARY):
                doubtful.append(quoted(marker.label or "n/a"))
        if not doubtful:
            return []
        return [f"Events taken as background by a guess: {some(sorted(set(doubtful)))}."]

    def _could_be_the_seizure(self, mark: _Mark) -> bool:
        """In a list that names no seizure."""
        if mark.role is Role.VAGUE_START:
            ended = any(m.role in _ENDS and m.time > mark.time for m in self._marks)
            return ended and mark.time > ONSET_SECONDS
        # Numbers inside a recording are triggers. In an events file they are all that it says.
        is_code = mark.role is Role.CODE and mark.marker.line is not None
        only_codes = all(m.role is Role.CODE and not m.named for m in self._marks)
        return is_code and (mark.marker.duration > ONSET_SECONDS or only_codes)

    def _labels(self, marks: Iterable[_Mark]) -> str:
        usable = (m for m in marks if m.role not in _STARTS + _ENDS)
        labels = (m.marker.label for m in usable if not is_clock_mark(m.marker.label))
        return some(map(quoted, dict.fromkeys(filter(None, labels))), 5)

    def _advice(self, option: str, condition: str) -> str:
        if given := getattr(self._options, option):
            return f"add it to {option} (now {', '.join(given)}) {condition}"
        return f"name it with `{option}` {condition}"

    def _refusal(self, mark: _Mark, cause: str, advice: str, fix: bool = True) -> DataError:
        place = f"{self._path}, line {mark.marker.line}" if mark.marker.line else self._path
        ways = [advice, "" if mark.named else self._advice("not_seizure", "if it is no seizure")]
        if fix and not mark.marker.other_column:
            ways.append("give the seizure its onset and duration in an _events.tsv file")
        text = "; or ".join(filter(None, ways))
        return DataError(f"{place}: {mark} {cause}. {text[0].upper()}{text[1:]}.")


def _meaning(label: str, options: ReadOptions) -> tuple[Role, bool]:
    """The role, and whether an option gave it. The longest of the options' phrases decides."""
    own = role_of(label)
    phrases = {
        Role.ORDINARY: options.not_seizure,
        Role.END: options.seizure_end,
        Role.SEIZURE: options.seizure_start,
    }
    fits = {role: match_length(label, given) for role, given in phrases.items()}
    role = max(fits, key=fits.__getitem__)
    if not fits[role]:
        return own, False
    # With seizure_start=spell, 'spell ends' is no start.
    if role is Role.SEIZURE and fits[role] < WHOLE:
        role = Role.END if role_of(f"seizure {label}") is Role.END else role
    return role, True


def _unique(markers: Sequence[Marker]) -> list[Marker]:
    return list({(m.onset, m.duration, m.label): m for m in markers}.values())


def _kind(mark: _Mark) -> list[str]:
    return [word for word in words_of(mark.marker.label) if not word.isdecimal()]


def _shown(mark: _Mark) -> str:
    return "a time stamp" if is_clock_mark(mark.marker.label) else mark.marker.label or "n/a"

"""What the words of an annotation or a folder's name say about a seizure."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from itertools import pairwise

from ictalbench.recordings.numbers import is_missing, is_number

#: SzCORE's `sz`, plain words, and the seizure codes of the Temple University corpus.
_SEIZURE_WORD = re.compile(r"szr?s?|seiz|seizures?|ictal|(?:fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz")
#: What makes such a word name something else. 'non-motor seizure' is a seizure all the same.
_DENIAL_BEFORE = re.compile(
    r"\b(?:no|not|without|non ?epileptic|psychogenic)\b"
    r"|\b(?:non|pre|post|inter|peri|pseudo|before|after|between)(?: a| the)?$"
)
_DENIAL_AFTER = re.compile(r"(?:free|like|pnes)\b|(?:no|not|non ?epileptic)$")
_START = frozenset({"onset", "start", "starts", "started", "begin", "begins", "beginning"})
_END = frozenset(
    {"offset", "end", "ends", "ended", "ending", "stop", "stops", "stopped", "termination"}
    | {"terminates", "terminated", "ceases", "ceased", "finish", "finished"}
)
#: These mark a start or an end only as the last word: not in 'seizure over the left side'.
_LAST_WORDS = {"on": "start", "off": "end", "over": "end"}
#: Words that say a marker is a seizure's, and words that merely qualify it.
_CLINICAL = frozenset({"clinical", "clin", "electrographic", "electrical", "electroclinical"})
_QUALIFIERS = _CLINICAL | {"eeg", "ieeg", "ecog", "definite", "unequivocal", "earliest", "of", "z"}
_SUSPECT = re.compile(
    r"\b(?:s[ei]{1,2}z\w*|convuls\w*|[ct]?gtcs?|[fs]b?g?tcs?|[ct]?lonic|tonic|myoclon\w*|absences?"
    r"|spasms?|fits?|spells?|auras?|attacks?|epilepticus|ictus|f[ib]as?|uec|eec"
    r"|\w*anfall|crises?|crisis?|aanval|epileptic(?! (?:spike|discharge|activity)))\b"
    r"|^(?:cps|sps|(?:(?:focal|generali[sz]ed|partial|complex|clinical|electrographic) ?)+"
    r"(?:event|episode)?)$"
)
_UNSURE = re.compile(r"\?|\b(?:possibl[ey]|probabl[ey]|suspected|questionable|maybe)\b", re.I)
_ORDINARY = re.compile(
    r"\b(?:bckg|background|baseline|normal|rest\w*|impd|impedance|art[ei]fact\w*|artf|bad|sleep"
    r"|awake|wake|eyes?|photic|hv|hyperventilation|(?:inter|pre|post|non) ?(?:ictal|seizure))\b"
)
_RUN_TOGETHER = re.compile(r"\b(sz|seizure|ictal)(onset|offset|start|begin|end|stop|on|off)\b")
#: The `match_length` of a phrase that is the whole label.
WHOLE = 1000


class Role(Enum):
    #: A seizure if it has a duration; otherwise a start, or a remark within one.
    SEIZURE = auto()
    START = auto()
    END = auto()
    #: 'onset' or 'electrographic end', which do not say of what.
    BARE_START = auto()
    BARE_END = auto()
    #: 'start' or 'end', which may as well be those of the recording.
    VAGUE_START = auto()
    VAGUE_END = auto()
    #: A word such as 'convulsion' or 'spell', which may or may not stand for a seizure.
    SUSPECT = auto()
    #: A number or nothing.
    CODE = auto()
    #: Known to be no seizure.
    ORDINARY = auto()
    UNKNOWN = auto()


def names_seizure(label: str) -> bool:
    """True for 'sz_foc_ia' or 'Seizure 2', false for 'bckg', 'non-seizure' or 'post-ictal'."""
    words = words_of(label)
    return any(
        _SEIZURE_WORD.fullmatch(word) and not _is_denied(words, at, at + 1)
        for at, word in enumerate(words)
    )


@lru_cache(maxsize=4096)
def role_of(label: str) -> Role:
    if is_clock_mark(label):
        return Role.ORDINARY
    if is_missing(label) or is_number(label):
        return Role.CODE
    words = [word for word in words_of(label) if not word.isdecimal()]
    if words and words[-1] in _LAST_WORDS and _is_seizure_talk(words[-2:-1]):
        words[-1] = _LAST_WORDS[words[-1]]
    starts, ends = bool(_START & {*words}), bool(_END & {*words})
    if names_seizure(label):
        return Role.SEIZURE if starts == ends else Role.START if starts else Role.END
    rest = set(words) - _START - _END
    is_clinical = any(a in _CLINICAL and b in _START | _END for a, b in pairwise(words))
    if starts != ends and (rest <= _QUALIFIERS or is_clinical):
        if {"onset", "offset"} & {*words} or rest - {"eeg", "ieeg", "ecog", "of"}:
            return Role.BARE_START if starts else Role.BARE_END
        return Role.VAGUE_START if starts else Role.VAGUE_END
    text = " ".join(words)
    if any(map(_SEIZURE_WORD.fullmatch, words)):
        return Role.ORDINARY  # it is denied
    if _SUSPECT.search(text) and not re.search(r"\b(?:no|not|without|non)\b", text):
        return Role.SUSPECT
    if _ORDINARY.search(text):
        return Role.ORDINARY
    return {"onset": Role.SUSPECT, "offset": Role.VAGUE_END}.get(text.split(" ")[0], Role.UNKNOWN)


def _is_seizure_talk(words: list[str]) -> bool:
    return all(word in _QUALIFIERS or _SEIZURE_WORD.fullmatch(word) for word in words)


def is_clock_mark(label: str) -> bool:
    """Whether it is a time stamp of EDF+, such as '+45.000000', that became an event."""
    return re.fullmatch(r"\+\d+(?:\.\d*)?", label) is not None


def is_unsure(label: str) -> bool:
    return _UNSURE.search(label) is not None


def match_length(label: str, phrases: Sequence[str] | None) -> int:
    """How closely the best of an option's phrases fits: 0 for not at all, most if it is whole."""
    words, best = words_of(label), 0
    for phrase in phrases or ():
        wanted = words_of(phrase)
        if phrase.casefold() == label.casefold() or (is_missing(phrase) and not label):
            return WHOLE
        if is_number(phrase) or is_number(label) or not wanted:
            continue
        for at in range(len(words)):
            end = at + len(wanted)
            if words[at:end] == wanted and not _is_denied(words, at, end):
                best = max(best, WHOLE if words == wanted else len(wanted))
    return best


def words_of(label: str) -> list[str]:
    """'EEGSeizureOnset_2' gives eeg, seizure, onset and 2."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", label).lower()
    words = " ".join(re.findall(r"[^\W\d_]+|\d+", spaced))
    return _RUN_TOGETHER.sub(r"\1 \2", words).split()


def _is_denied(words: list[str], start: int, end: int) -> bool:
    before, after = " ".join(words[:start]), " ".join(words[end:])
    return bool(_DENIAL_BEFORE.search(before) or _DENIAL_AFTER.match(after))

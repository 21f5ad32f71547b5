"""Which annotations and folder names stand for a seizure."""

import re

#: SzCORE's `sz`, plain words, and the seizure codes of the Temple University corpus.
_SEIZURE_WORD = re.compile(r"sz|seiz|seizures?|ictal|(?:fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz")
#: What makes such a word name something else. 'non-motor seizure' is a seizure all the same.
_DENIAL_BEFORE = re.compile(
    r"\b(?:no|not|without|non ?epileptic|psychogenic)\b"
    r"|\b(?:non|pre|post|inter|peri|pseudo|before|after|between)(?: a| the)?$"
)
_DENIAL_AFTER = re.compile(r"(?:free|like)\b|(?:no|not|non ?epileptic)$")
_END_WORD = re.compile(r"offset|ends?|ended|stops?|stopped")
_START_WORD = re.compile(r"onset|starts?|started|begins?")


def names_seizure(label: str) -> bool:
    """True for 'sz_foc_ia' or 'Seizure 2', false for 'bckg', 'non-seizure' or 'post-ictal'."""
    words = _words(label)
    return words[:1] == ["sz"] or any(
        _SEIZURE_WORD.fullmatch(word)
        and not _DENIAL_BEFORE.search(" ".join(words[:at]))
        and not _DENIAL_AFTER.match(" ".join(words[at + 1 :]))
        for at, word in enumerate(words)
    )


def marks_an_end(label: str) -> bool:
    """Whether a seizure's label is that of its end alone, as 'Seizure offset' is."""
    words = _words(label)
    return any(map(_END_WORD.fullmatch, words)) and not any(map(_START_WORD.fullmatch, words))


def _words(label: str) -> list[str]:
    return re.findall(r"[a-z]+|\d+", label.lower())

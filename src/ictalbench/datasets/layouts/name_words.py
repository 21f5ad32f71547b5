"""What the name of a file or folder suggests. The Snakefile imports this: keep it light."""

import re

_SPLIT = re.compile(r"train(?:ing)?|test(?:ing)?|val(?:id(?:ation)?)?|dev|eval", re.IGNORECASE)
#: A whole word that names a state or a diagnosis, with any prefix that denies or places it.
CLASS_WORD = re.compile(
    r"(?<![a-z])(?:(?:non?|pre|post|inter)[-_ ]?)?"
    r"(?:[a-z]*(?:ictal|seiz|focal|normal|healthy|background|epilep)[a-z]*"
    r"|sz|bckg|ill|well|sick|controls?|pos(?:itive)?|neg(?:ative)?)(?![a-z])",
    re.IGNORECASE,
)


def names_split(name: str) -> bool:
    return _SPLIT.fullmatch(name) is not None


def names_class(name: str) -> bool:
    return CLASS_WORD.search(name) is not None

"""The option `pattern`: where a file's path gives its subject and its label.

The Snakefile imports this: keep it light.
"""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from ictalbench.datasets.layouts.name_words import CLASS_WORD
from ictalbench.errors import DataError
from ictalbench.recordings.options import OptionError

_FIELDS = {"subject", "label"}
_WORD_EDGE = r"(?!(?<=[a-z])[a-z]|(?<=\d)\d)"


class Pattern:
    """A template such as `{subject}/*_{label}_*`, or a regular expression with those groups."""

    def __init__(self, text: str) -> None:
        self._text = text
        if not isinstance(text, str):
            raise OptionError(f"pattern must be text, in quotes in YAML, not {text!r}.")
        # A label of one word goes first, so that Dog_1_ictal is not Dog with the label 1_ictal.
        forms = [text] if "(?P<" in text else [_expand(text, "[^/_]+?"), _expand(text, "[^/]+?")]
        try:
            self._forms = [re.compile(form, re.IGNORECASE) for form in forms]
        except re.error as error:
            raise OptionError(f"pattern {text!r} is not valid: {error}.") from error
        self.fields = set(self._forms[0].groupindex)
        if not self.fields or not self.fields <= _FIELDS:
            raise OptionError(f"pattern must have {{subject}}, {{label}} or both, not {text!r}.")

    def find(self, name: PurePosixPath) -> dict[str, str] | None:
        """The fields in a file's path, with or without its extension."""
        for form in self._forms:
            match = form.search(str(name.with_suffix(""))) or form.search(str(name))
            if match and all(match.groupdict().values()):
                return match.groupdict()
        return None

    def subjects(self, place: object, names: Sequence[PurePosixPath]) -> list[str]:
        """The subject of each file. One with none could be anybody's, and leak across folds."""
        subjects = []
        for name in names:
            if (fields := self.find(name)) is None:
                raise self.misfit(place, name)
            subjects.append(fields["subject"])
        return subjects

    def misfit(self, place: object, name: PurePosixPath) -> DataError:
        return DataError(f"{place}: {name} does not fit the pattern '{self._text}'.")


def suggested_pattern(name: PurePosixPath, subject_level: int | None) -> str | None:
    """A pattern for a file whose own name holds its class."""
    if not (word := CLASS_WORD.search(name.stem)):
        return None
    before, after = name.stem[: word.start()], name.stem[word.end() :]
    ending = re.sub(r"\d.*", "*", after)
    own = (f"*{before[-1]}" if before else "") + "{label}" + ending
    if subject_level is None:
        return own
    folders = ["*"] * (len(name.parts) - 1 - subject_level)
    return "/".join(["{subject}", *folders[1:], own])


def _expand(template: str, label: str) -> str:
    """It fits the end of a path. A field takes the least that it can, but never part of a word."""
    pieces = re.split(r"(\{\w*\}|\*)", template.replace("\\", "/").strip("/"))
    for at, piece in enumerate(pieces):
        if piece == "*":
            pieces[at] = "[^/]*"
        elif at % 2:
            field = f"(?P<{piece[1:-1]}>{label if piece == '{label}' else '[^/]+?'})"
            # Beside a star, nothing else says where the field starts or ends.
            if pieces[at - 1] == "" and at > 1:
                field = _WORD_EDGE + field
            if pieces[at + 1 : at + 3] == ["", "*"]:
                field += _WORD_EDGE if piece == "{label}" else r"(?![^\W_])"
            pieces[at] = field
        else:
            pieces[at] = re.escape(piece)
    return f"(?:^|/){''.join(pieces)}$"

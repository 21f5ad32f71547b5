"""The one place where bytes become lines of text."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from ictalbench.errors import DataError
from ictalbench.recordings.limits import (
    MAX_FILE_BYTES,
    MAX_LINE_CHARACTERS,
    check_file,
    check_limit,
)

#: How far down a header is looked for.
MAX_TITLE_LINES = 100
CODE_PAGE_NOTE = "Not UTF-8, so read as Windows-1252; `encoding` sets another."
CHUNK = 1 << 20
# UTF-32 comes first, since its little-endian mark begins like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
#: Stray byte-order marks, zero-width and no-break spaces, the typeset minus, full-width forms.
_PLAIN = {"\ufeff": "", "\u200b": "", "\xa0": " ", "\u202f": " ", "\u3000": " ", "\u2212": "-"}
_PLAIN |= {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_UNUSUAL = re.compile(f"[{''.join(_PLAIN)}]")
#: A terminal's colour codes, and the mark with which DOS ends a file.
_CONTROLS = re.compile(r"\x1b\[[\d;]*m|\x1a")


def plain_text(text: str) -> str:
    """The text with ordinary characters in place of their typeset or invisible kin."""
    if not text.isascii():
        text = _UNUSUAL.sub(lambda match: _PLAIN[match[0]], text)
    return _CONTROLS.sub("", text) if "\x1b" in text or "\x1a" in text else text


class TextFile:
    """A text file in any common encoding, with any line ends."""

    def __init__(
        self, path: Path, encoding: str | None = None, limit: int = MAX_FILE_BYTES
    ) -> None:
        check_file(path, limit)
        self.path = path
        self.notes: list[str] = []
        self.encoding = self._find_encoding(encoding)

    def lines(self) -> Iterator[str]:
        """Each line without its end, read a chunk at a time."""
        rest, count = "", 0
        # Under a guessed code page, a title in another one must not cost the numbers below it.
        errors = "replace" if CODE_PAGE_NOTE in self.notes else "strict"
        try:
            with self.path.open(encoding=self.encoding, errors=errors) as file:
                while chunk := file.read(CHUNK):
                    if "\0" in chunk:
                        raise self._binary(count + chunk.count("\n", 0, chunk.index("\0")) + 1)
                    *lines, rest = (rest + plain_text(chunk)).split("\n")
                    count += len(lines)
                    check_limit(self.path, len(rest), MAX_LINE_CHARACTERS, "characters in a line")
                    yield from lines
        except UnicodeError as error:
            # A byte-order mark, or the option itself, chose this encoding.
            raise DataError(
                f"{self.path}: is not valid {self.encoding} text. Save it as UTF-8."
            ) from error
        if rest:
            yield rest

    def count_lines(self) -> int:
        """Quickly, from the bytes."""
        feeds = returns = 0
        with self.path.open("rb") as file:
            while chunk := file.read(CHUNK):
                feeds, returns = feeds + chunk.count(b"\n"), returns + chunk.count(b"\r")
        return feeds or returns

    def _find_encoding(self, given: str | None) -> str:
        with self.path.open("rb") as file:
            chunk = file.read(CHUNK)
            for mark, encoding in _MARKS.items():
                if chunk.startswith(mark):
                    return encoding
            if given:
                return given
            if b"\0" in chunk:
                even, odd = chunk[0:4096:2], chunk[1:4096:2]
                for zeros, letters, order in ((odd, even, "le"), (even, odd, "be")):
                    if zeros.count(0) > 0.7 * len(zeros) and letters.count(0) < 0.1 * len(letters):
                        return f"utf-16-{order}"
                raise self._binary(chunk.count(b"\n", 0, chunk.index(b"\0")) + 1)
            decoder = codecs.getincrementaldecoder("utf-8")()
            try:
                while chunk:
                    decoder.decode(chunk)
                    chunk = file.read(CHUNK)
                decoder.decode(b"", final=True)
            except UnicodeDecodeError:
                self._refuse_mixed_encodings()
                self.notes.append(CODE_PAGE_NOTE)
                return "cp1252"
        return "utf-8"

    def _binary(self, line: int) -> DataError:
        return DataError(f"{self.path}, line {line}: holds a zero byte: binary data, and not text.")

    def _refuse_mixed_encodings(self) -> None:
        """UTF-8 with a stray byte would have all its accents garbled by a code page."""
        with self.path.open(encoding="utf-8", errors="replace") as file:
            text = file.read(CHUNK)
        before, stray, _ = text.partition("\ufffd")
        if stray and len(re.findall("[\xa1-\u04ff]", text)) > text.count(stray):
            line = before.count("\n") + 1
            raise DataError(
                f"{self.path}, line {line}: has a byte that is not UTF-8, unlike the rest. "
                "Save the file as UTF-8, or set `encoding`."
            )

"""The settings that say how data is read. They are the keys of a data set's `settings:`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields
from numbers import Real

from ictalbench.errors import DataError
from ictalbench.recordings.channels import microvolts_per
from ictalbench.recordings.limits import MAX_SAMPLING_RATE

LAYOUTS = ("bids", "chbmit", "siena", "edf", "manifest", "table", "folders", "file")


class OptionError(DataError, ValueError):
    """A reading option has a wrong name or value."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each option is described in docs/data-formats.md. None means "as the file says"."""

    sampling_rate: float | None = None
    channels: Sequence[str] | None = None
    window_seconds: float | None = None
    unit: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    variable: str | None = None
    label_column: str | None = None
    layout: str | None = None

    def __post_init__(self) -> None:
        _check_positive("sampling_rate", self.sampling_rate, MAX_SAMPLING_RATE)
        _check_positive("window_seconds", self.window_seconds, math.inf)
        if self.channels is not None:
            given = self.channels.split(",") if isinstance(self.channels, str) else self.channels
            object.__setattr__(self, "channels", tuple(str(label).strip() for label in given))
            if not self.channels:
                raise OptionError("channels must name at least one channel.")
        if self.unit is not None and microvolts_per(self.unit) is None:
            raise OptionError(f"unit must be V, mV, uV or nV, not {self.unit!r}.")
        if self.decimal not in (None, ".", ","):
            raise OptionError(f"decimal must be '.' or ',', not {self.decimal!r}.")
        if self.layout not in (None, *LAYOUTS):
            raise OptionError(f"layout must be one of {', '.join(LAYOUTS)}, not {self.layout!r}.")
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, TypeError, ValueError):
            raise OptionError(f"encoding {self.encoding!r} is unknown.") from None


def with_option_hint(message: str) -> str:
    """A message that names an `option`, with the way to give it."""
    names = "|".join(field.name for field in fields(ReadOptions))
    named = re.search(f"`({names})`", message)
    if named is None or "data set's" in message:
        return message
    name = named[1]
    has_flag = name in ("channels", "window_seconds")
    flag = f"--{name.replace('_', '-')}" if has_flag else f"--set {name}=VALUE"
    return f"{message} (Use {flag}, or the data set's `settings`.)"


def _check_positive(name: str, value: object, highest: float) -> None:
    if value is not None and not (isinstance(value, Real) and 0 < float(value) < highest):
        bound = f" below {highest:,}" if math.isfinite(highest) else ""
        raise OptionError(f"{name} must be a positive number{bound}, not {value!r}.")

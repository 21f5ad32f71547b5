"""Errors that are shown to the user as one message, with no traceback."""

import difflib
from collections.abc import Iterable


class IctalbenchError(Exception):
    """A fault that the user can mend. The message names the file and the cause."""


class ConfigError(IctalbenchError):
    """A config or study file is wrong."""


class DataError(IctalbenchError):
    """A data file is damaged, ambiguous or beyond the stated limits."""


class DataUnavailableError(DataError):
    """A known data set is not in the data folder and could not be downloaded."""


class MethodError(IctalbenchError):
    """A feature, decomposition or classifier raised an error. Only its own cells are lost."""


class UnsupportedError(IctalbenchError, ValueError):
    """The data cannot support a method: too short, too few groups, a band above Nyquist.

    The pipeline skips the cells concerned and states this message as the reason.
    """


class NotApplicableError(UnsupportedError):
    """A method is not meant for this kind of data, so its absence is no loss."""


def status_of(error: Exception) -> str:
    """What a row of `notices` calls the loss of a cell to this error."""
    if isinstance(error, NotApplicableError):
        return "not applicable"
    return "skipped" if isinstance(error, UnsupportedError) else "failed"


def nearest_name(name: str, valid: Iterable[str]) -> str:
    """The end of a message about a misspelt name."""
    closest = difflib.get_close_matches(name, sorted(valid), n=1, cutoff=0)
    return f"The nearest valid name is '{closest[0]}'." if closest else "None is defined."

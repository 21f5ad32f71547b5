"""The largest input that is read. Each limit is checked before the memory or disk is used."""

from pathlib import Path

from ictalbench.errors import DataError

GIGABYTE = 10**9

#: Signal files that are read whole (text, xlsx, .npy, .mat). EDF is read in chunks, at any size.
MAX_FILE_BYTES = 1 * GIGABYTE
#: A table with a row for each segment, which is read a row at a time.
MAX_TABLE_BYTES = 20 * GIGABYTE
MAX_LINE_CHARACTERS = 100_000_000
MAX_UNPACKED_BYTES = 100 * GIGABYTE
#: EEG packs about 3 to 1. Only archives that unpack to more than `SMALL_ZIP_BYTES` are held to it.
MAX_PACKING_RATIO = 200
SMALL_ZIP_BYTES = GIGABYTE // 10
MAX_FILES = 1_000_000
MAX_CHANNELS = 1024
#: Channels times samples, in one segment, one array or one EDF data record.
MAX_VALUES = 100_000_000
MAX_SAMPLING_RATE = 1_000_000


def check_limit(path: Path, amount: float, limit: int, what: str) -> None:
    """Refuse `amount` of `what` if it is above `limit`."""
    if amount > limit:
        raise DataError(f"{path}: {amount:,.0f} {what} is above the limit of {limit:,}.")


def check_file(path: Path, limit: int | None = None) -> int:
    """The size of an ordinary file that is readable, not empty and at most `limit` bytes."""
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise DataError(f"{path}: is not an ordinary file.")
        path.open("rb").close()
    except OSError as error:
        raise DataError(f"{path}: cannot be read: {error.strerror}.") from error
    if size == 0:
        raise DataError(f"{path}: the file is empty.")
    if limit is not None:
        check_limit(path, size, limit, "bytes")
    return size

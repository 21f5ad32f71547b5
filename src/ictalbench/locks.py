"""A lock between processes that ends with its holder, on any system."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class LockHeldError(TimeoutError):
    """Another process holds the lock."""


@contextmanager
def locked(path: Path, wait_seconds: float = 0) -> Iterator[None]:
    """Hold the lock `path` for the block. Where there are no locks, the block runs without."""
    with warnings.catch_warnings(action="ignore"):  # it warns where there is no fcntl
        import filelock  # slow to import, and seldom needed

    # The fallback is a marker file, which would outlive a killed process.
    lock = filelock.FileLock(path, timeout=wait_seconds, fallback_to_soft=False)
    try:
        lock.acquire()
    except filelock.Timeout as error:  # whether the system said EAGAIN or EACCES
        raise LockHeldError(str(path)) from error
    except (OSError, NotImplementedError):
        pass  # some cluster file systems have no locks
    try:
        yield
    finally:
        lock.release()

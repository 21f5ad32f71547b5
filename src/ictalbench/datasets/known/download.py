"""Downloading the archives of a known data set. Only a verified archive is put in place."""

import importlib
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from urllib.parse import urlsplit

import pooch
import requests
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TaskID, TextColumn
from urllib3.exceptions import ProtocolError

from ictalbench.datasets.known.archives import Archive
from ictalbench.datasets.known.catalogue import KNOWN_DATASETS
from ictalbench.datasets.known.files import Inventory, Location
from ictalbench.datasets.known.samples import read_signals
from ictalbench.errors import DataError, DataUnavailableError, IctalbenchError
from ictalbench.files import atomic_path

#: The pause before each further attempt at one address, in seconds.
RETRY_PAUSES = (0.5, 2.0)
CONNECT_SECONDS = 4
READ_SECONDS = 20
#: Far above any archive that is downloaded automatically.
MAX_BYTES = 256 * 2**20

_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)


class _Failure(Exception):
    """One attempt failed. A `passing` fault is worth another attempt at the same address."""

    def __init__(self, cause: str, *, passing: bool = False, unreachable: bool = False) -> None:
        super().__init__(cause)
        self.passing = passing
        self.unreachable = unreachable


@dataclass
class _Bar:
    """The part of tqdm's interface that pooch calls, on a rich progress bar."""

    progress: Progress
    task: TaskID
    file: IO[bytes]
    total: int = 0

    def update(self, _: int) -> None:
        if self.file.tell() > MAX_BYTES:
            raise _Failure(f"sent over {MAX_BYTES >> 20} MB, far more than this archive holds")
        self.progress.update(self.task, total=self.total or None, completed=self.file.tell())

    def reset(self) -> None:
        """The bar follows the file's size, so there is no count to reset."""

    def close(self) -> None:
        """The bar ends with its `Progress`."""


def download_archives(name: str, archives: Sequence[Archive], folder: Path) -> None:
    """Fetch each archive from the first of its addresses that gives the published samples."""
    known = KNOWN_DATASETS[name]
    shape = importlib.import_module(known.module).SHAPE
    unreachable: dict[str, str] = {}
    for archive in archives:
        try:
            with atomic_path(folder / archive.name) as scratch:
                _try_addresses(archive, scratch, shape, unreachable)
        except IctalbenchError as error:
            raise DataUnavailableError(f"Its download failed: {error}") from error
    print(
        f"Downloaded {known.title} to {folder}.\nCite: {known.citation}\nTerms: {known.terms}",
        file=sys.stderr,
    )


def _try_addresses(
    archive: Archive, scratch: Path, shape: tuple[int, int], unreachable: dict[str, str]
) -> None:
    causes = []
    for address in archive.addresses:
        host = urlsplit(address).netloc
        cause = unreachable.get(host)
        for pause in () if cause else (0, *RETRY_PAUSES):
            time.sleep(pause)
            try:
                _fetch(address, scratch, archive.name)
                _verify(archive, scratch, shape)
                return
            except _Failure as failure:
                cause = str(failure)
                if failure.unreachable:
                    unreachable[host] = cause
                if not failure.passing:
                    break
        causes.append(f"\n  {address}: {cause}")
    raise DataError(f"no address gave {archive.name}.{''.join(causes)}")


def _fetch(address: str, scratch: Path, title: str) -> None:
    console = Console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), DownloadColumn()
    with (
        scratch.open("wb") as file,
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
    ):
        downloader = pooch.HTTPDownloader(
            progressbar=_Bar(bar, bar.add_task(title, total=None), file),
            chunk_size=2**16,
            timeout=(CONNECT_SECONDS, READ_SECONDS),
        )
        try:
            downloader(address, file, None)
        except requests.RequestException as error:
            raise _explain(error) from error


def _explain(error: requests.RequestException) -> _Failure:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        status = error.response.status_code
        return _Failure(f"the host answered HTTP {status}", passing=status in _PASSING_STATUSES)
    if error.args and isinstance(error.args[0], ProtocolError):
        return _Failure("the connection broke off, leaving a truncated file", passing=True)
    if isinstance(error, requests.exceptions.SSLError):
        return _Failure("no secure connection could be made", unreachable=True)
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        return _Failure("the host cannot be reached, or does not answer", unreachable=True)
    return _Failure(str(error))


def _verify(archive: Archive, scratch: Path, shape: tuple[int, int]) -> None:
    inventory = Inventory()
    try:
        inventory.add_zip(Location(scratch))
        if missing := inventory.missing(archive.ids):
            raise DataError(f"the zip lacks {missing[0]}.txt")
        for _ in read_signals(inventory, archive.ids, shape):
            pass
    except DataError as error:
        # The advice after the first sentence is for files on disk.
        cause = str(error).replace(str(scratch), archive.name).split(". ")[0]
        raise _Failure(cause.rstrip(".")) from error

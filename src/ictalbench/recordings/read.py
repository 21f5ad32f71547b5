"""Opening one signal file, whatever its format."""

from pathlib import Path
from typing import Any

from ictalbench.errors import DataError
from ictalbench.recordings.arrays import open_mat, open_npy
from ictalbench.recordings.edf import open_edf
from ictalbench.recordings.limits import check_file
from ictalbench.recordings.listing import EDF_SUFFIXES, SIGNAL_SUFFIXES, TABLE_SUFFIXES
from ictalbench.recordings.options import ReadOptions
from ictalbench.recordings.recording import Recording
from ictalbench.recordings.source import Source
from ictalbench.recordings.text_signal import open_text_signal


def open_recording(path: str | Path, **options: Any) -> Recording:
    """Open an EDF, BDF, text, xlsx, .npy or .mat file, with the keywords of `ReadOptions`."""
    given = ReadOptions(**options)
    source = open_source(Path(path), given)
    return Recording(
        source, sampling_rate=given.sampling_rate, channels=given.channels, unit=given.unit
    )


def open_source(path: Path, options: ReadOptions) -> Source:
    """The channels of a file as they are stored."""
    suffix = path.suffix.lower()
    if suffix in EDF_SUFFIXES:
        return open_edf(path)
    if suffix in TABLE_SUFFIXES:
        return open_text_signal(path, options)
    if suffix == ".npy":
        return open_npy(path)
    if suffix == ".mat":
        return open_mat(path, options.variable)
    check_file(path)
    raise DataError(
        f"{path}: is not in a format that can be read ({', '.join(SIGNAL_SUFFIXES)}). "
        "Export it as EDF or CSV."
    )

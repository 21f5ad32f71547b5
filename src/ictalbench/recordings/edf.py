"""Moved to `formats.edf`."""

from ictalbench.recordings.formats.edf import open_edf as open_edf

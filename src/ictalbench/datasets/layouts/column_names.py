"""What the columns of a manifest or table may be called, without case or punctuation."""

from collections.abc import Sequence

from ictalbench.recordings.options import ReadOptions
from ictalbench.recordings.tables import column_key

PATH_NAMES = ("path", "filepath", "file", "filename", "relativepath")
ID_NAMES = ("id", "segmentid", "segment", "name", "file", "filename")
SUBJECT_NAMES = (
    *(noun + end for noun in ("subject", "patient", "participant", "subj") for end in ("", "id")),
    *("sub", "pid", "person"),
)
GROUP_NAMES = tuple(noun + end for noun in ("recording", "record", "group") for end in ("", "id"))
_LABEL_NAMES = ("label", "class", "y", "target", "labels", "classlabel", "category", "diagnosis")


def label_names(options: ReadOptions) -> Sequence[str]:
    """The keys that the label column may have."""
    return [column_key(options.label_column)] if options.label_column else _LABEL_NAMES

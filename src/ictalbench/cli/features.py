"""`ictalbench features`: a feature table on standard output."""

import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from ictalbench.cli.options import (
    Channels,
    ReadingOptions,
    SamplingRate,
    WindowSeconds,
    given,
    reading_options,
)
from ictalbench.cli.reading import open_argument, printable
from ictalbench.errors import ConfigError, UnsupportedError

if TYPE_CHECKING:
    import pandas as pd

    from ictalbench.chain.spec import Extraction
    from ictalbench.datasets.model import Segment, SegmentStream
    from ictalbench.recordings.notes import Notes

#: Channels times samples that are held at once.
_BATCH_VALUES = 2_000_000


def features(
    path: Annotated[
        str,
        typer.Argument(metavar="FILE", help="A signal file, or any data set that inspect reads."),
    ],
    sampling_rate: SamplingRate = None,
    feature_set: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="A feature set of config.yaml, a feature, or file.py:name."
        ),
    ] = "general",
    channels: Channels = None,
    window_seconds: WindowSeconds = None,
    options: ReadingOptions = None,
) -> None:
    """Print the features of each unfiltered segment as CSV. An undefined value is empty."""
    from ictalbench.chain.selection import base_feature, selected_columns
    from ictalbench.chain.spec import SIGNAL, Extraction
    from ictalbench.config.parsing import Place
    from ictalbench.config.project import load_project
    from ictalbench.recordings.notes import Notes
    from ictalbench.storage.tables import as_csv

    project = load_project()
    computed, selection = project.scope.feature_set(feature_set, Place("--feature-set"))
    for feature in computed.features:
        if feature.component not in (None, SIGNAL):
            raise ConfigError(
                f"--feature-set: '{feature.name}' is computed on '{feature.component}', which "
                "needs a decomposition. Run it in a study, and see results/features."
            )
    settings = given(sampling_rate=sampling_rate, channels=channels, window_seconds=window_seconds)
    stream = open_argument(path, settings | reading_options(options))
    unsupported = Notes()
    extraction = Extraction(feature_set=computed, seed=project.settings.seed)
    table = _feature_table(stream, extraction, unsupported)
    if table.columns.empty:
        raise UnsupportedError(f"{path}: gives no value. {' '.join(unsupported.lines())}".strip())
    for note in [*stream.notes, *unsupported.lines()]:
        print(f"Note: {printable(note)}", file=sys.stderr)
    for warning in stream.warnings:
        print(f"Warning: {printable(warning)}", file=sys.stderr)
    columns = list(table.columns)
    if unsupported.lines():  # a feature that no segment supports has no column yet
        found = set(map(base_feature, columns))
        wanted = selection.use or [feature.name for feature in computed.features]
        columns += [name for name in wanted if not any(f.startswith(name) for f in found)]
    whole = selection.model_copy(update={"combinations": None})
    (columns,) = selected_columns(columns, whole).values()
    sys.stdout.write(as_csv(table.reindex(columns=columns).reset_index()))


def _feature_table(
    stream: "SegmentStream", extraction: "Extraction", unsupported: "Notes"
) -> "pd.DataFrame":
    """A row for each segment, indexed by its id and label."""
    import pandas as pd

    from ictalbench.chain.components import decompose
    from ictalbench.chain.extraction import extract
    from ictalbench.chain.spec import SIGNAL

    tables = []
    for batch in _batches(stream.segments):
        wholes = [decompose(s.id, s.signal, stream.sampling_rate, None, 0) for s in batch]
        rows = extract(wholes, SIGNAL, extraction)
        for position, reason in rows.unsupported.items():
            unsupported.add(f"Left empty: {reason}.", batch[position].id)
        index = pd.MultiIndex.from_tuples([(s.id, s.label) for s in batch], names=["id", "label"])
        tables.append(pd.DataFrame(rows.columns, index))
    return pd.concat(tables)


def _batches(segments: Iterable["Segment"]) -> Iterator[list["Segment"]]:
    batch, values = [], 0
    for segment in segments:
        batch.append(segment)
        values += segment.signal.size
        if values >= _BATCH_VALUES:
            yield batch
            batch, values = [], 0
    if batch:
        yield batch

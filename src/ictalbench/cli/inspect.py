"""`ictalbench inspect`: what is read from a data set, and what is amiss with it."""

from typing import Annotated

import typer

from ictalbench.cli.options import (
    Channels,
    ReadingOptions,
    SamplingRate,
    WindowSeconds,
    given,
    reading_options,
)
from ictalbench.cli.reading import known_dataset, open_argument, printable


def inspect(
    path: Annotated[
        str, typer.Argument(metavar="PATH", help="A file, folder or zip, or a known data set.")
    ],
    sampling_rate: SamplingRate = None,
    channels: Channels = None,
    window_seconds: WindowSeconds = None,
    options: ReadingOptions = None,
) -> None:
    """Show what is read from your data, its audit, and a digest of its samples."""
    from ictalbench.datasets.audit.facts import audit_stream
    from ictalbench.datasets.audit.text import describe

    settings = given(sampling_rate=sampling_rate, channels=channels, window_seconds=window_seconds)
    stream = open_argument(path, settings | reading_options(options))
    lines = [("Data set", stream.name), *describe(audit_stream(stream).facts)]
    if known := known_dataset(path):
        lines[0] = ("Data set", f"{stream.name}: {known.title}")
        lines += [("Caveat", caveat) for caveat in known.caveats]
        lines += [("Cite", known.citation), ("Terms", known.terms)]
    width = max(len(heading) for heading, _ in lines)
    for heading, finding in lines:
        print(f"{heading:{width}}  {printable(finding)}")

"""Bringing the files of a data set to one sampling rate and one list of channels."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ictalbench.errors import DataError
from ictalbench.recordings.channels import canonical_label
from ictalbench.recordings.notes import Notes, counted, some
from ictalbench.recordings.options import ReadOptions
from ictalbench.recordings.recording import MissingChannelError, Recording, missing_rate
from ictalbench.recordings.source import Source

#: If no channel is in every file, those in this share of the files are the usual montage.
NEARLY_ALL = 0.9


@dataclass(frozen=True)
class Montage:
    """The rate and channels of every segment of a data set."""

    sampling_rate: float
    channels: tuple[str, ...]
    #: False if the labels were made up, because the files have none.
    labelled: bool

    def open(self, source: Source, options: ReadOptions) -> Recording:
        """The file at this rate, with these channels in this order."""
        rate, unit = self.sampling_rate, options.unit
        if options.sampling_rate is None and source.traces[0].rate is None:
            raise missing_rate(source.path)
        if options.channels is not None:
            return Recording(source, sampling_rate=rate, channels=self.channels, unit=unit)
        own = Recording(source, sampling_rate=rate, unit=unit)
        keys, wanted = _keys(own.channels), _keys(self.channels)
        if keys == wanted:
            return own
        by_label = self.labelled and source.labelled
        if len(keys) == len(wanted) and (len(keys) == 1 or not by_label):
            own.notes.append("Channels were matched by position, as their labels differ or lack.")
            return own
        if not by_label:
            raise MissingChannelError(
                f"{source.path}: has {counted(len(keys), 'channel')}, but other files have "
                f"{len(wanted)}, and there are no labels to match them by."
            )
        picked = Recording(source, sampling_rate=rate, channels=self.channels, unit=unit)
        picked.notes += [note for note in own.notes if not note.startswith(("Resampled", "Conv"))]
        if extra := [label for label in own.channels if canonical_label(label) not in wanted]:
            picked.notes.append(f"Channels left out, as other files lack them: {some(extra, 20)}.")
        return picked


class Survey:
    """Collects the rates and channels of files, to choose those of the data set."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._rates: set[float] = set()
        self._labelled: list[tuple[str, ...]] = []
        self._unlabelled: tuple[str, ...] = ()
        self._missing: MissingChannelError | None = None

    def add(self, source: Source) -> None:
        options = self._options
        try:
            recording = Recording(
                source,
                sampling_rate=options.sampling_rate,
                channels=options.channels,
                unit=options.unit,
            )
        except MissingChannelError as error:
            self._missing = self._missing or error
            return
        self._rates.add(recording.sampling_rate)
        if source.labelled:
            self._labelled.append(recording.channels)
        else:
            self._unlabelled = self._unlabelled or recording.channels

    def montage(self, place: object, notes: Notes) -> Montage:
        """The shared channels, at the lowest rate: an empty upper band would give a file away."""
        if self._missing and not self._rates:
            raise self._missing
        rate = min(self._rates)
        if len(self._rates) > 1:
            rates = some(f"{rate:g}" for rate in sorted(self._rates))
            notes.add(f"The files have rates of {rates} Hz; the lowest is used.")
        if not self._labelled:
            return Montage(rate, self._unlabelled, labelled=False)
        return Montage(rate, _shared_channels(self._labelled, place), labelled=True)


def _shared_channels(files: list[tuple[str, ...]], place: object) -> tuple[str, ...]:
    if all(len(labels) == 1 or labels == files[0] for labels in files):
        return files[0]
    counts = Counter(key for labels in files for key in set(_keys(labels)))
    spelling: dict[str, str] = {}
    for labels in files:
        for label in labels:
            spelling.setdefault(canonical_label(label), label)
    common = {key for key, count in counts.items() if count >= NEARLY_ALL * len(files)}
    # A file with another montage is given up; one that lacks a few channels costs those channels.
    alike = [set(keys) for keys in map(_keys, files) if 2 * len(common & {*keys}) > len(common)]
    everywhere = {key for key, count in counts.items() if count == len(files)}
    if shared := everywhere or common.intersection(*alike):
        return tuple(label for key, label in spelling.items() if key in shared)
    other = next(labels for labels in files if labels != files[0])
    raise DataError(
        f"{place}: the files share no channel: one has {some(files[0])}, another {some(other)}. "
        "Name the ones to use with `channels`."
    )


def _keys(labels: Sequence[str]) -> list[str]:
    return [canonical_label(label) for label in labels]

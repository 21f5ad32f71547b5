"""Which channels a data set has: those that all subjects share, or each subject's own."""

from collections import Counter, defaultdict
from collections.abc import Callable

from ictalbench.errors import DataError
from ictalbench.recordings.channels import canonical_label
from ictalbench.recordings.notes import some

Labels = tuple[str, ...]
#: The subject and the channels of each file.
Files = list[tuple[str | None, Labels]]
#: Gives labels of one channel the same spelling.
Key = Callable[[str], str]

#: Channels in this share of the files are the usual montage.
_USUAL = 0.75
#: Subjects with another scalp montage are given up if they have at most this share of the files.
_FEW = 0.1
#: Subjects keep their own channels if sharing would leave less than this of a typical file's.
_LEAST_SHARED_SCALP, _LEAST_SHARED_OTHER = 0.5, 0.9
#: Contacts are often called C3 or F4 too, but not these.
_SCALP_ONLY = {"FP1", "FP2", "FZ", "CZ", "PZ", "OZ", "FPZ"}
_TEN_TWENTY = _SCALP_ONLY | {
    *("F3", "F4", "F7", "F8", "C3", "C4", "T7", "T8", "P3", "P4", "P7", "P8", "O1", "O2")
}


def for_everyone(files: Files, intracranial: bool | None, key: Key, place: object) -> Labels:
    """The channels that all subjects get, or none if each is better off with their own."""
    montages = [labels for _, labels in files]
    if all(len(labels) == 1 or labels == montages[0] for labels in montages):
        return montages[0]
    if intracranial:
        own = [labels for choices in of_each_subject(files, key).values() for labels in choices]
        return own[0] if len({frozenset(map(key, labels)) for labels in own}) == 1 else ()
    shared = _shared(montages, key)
    subjects = {subject for subject, _ in files}
    if None in subjects or len(subjects) == 1:
        if shared:
            return shared
        other = next(labels for labels in montages if labels != montages[0])
        raise DataError(
            f"{place}: the files share no channel: one has {some(montages[0])}, another "
            f"{some(other)}. Name the ones to use with `channels`, or, if they are different "
            "implants, set `intracranial` to true."
        )
    served = {who for who, labels in files if {*map(key, shared)} <= {*map(key, labels)}}
    lost = sum(subject not in served for subject, _ in files) / len(files)
    kept = len(shared) / sorted(map(len, montages))[len(montages) // 2]
    if intracranial is False:
        return shared if kept >= _LEAST_SHARED_SCALP and lost <= _FEW else ()
    return shared if kept >= _LEAST_SHARED_OTHER and not lost else ()


def of_each_subject(files: Files, key: Key) -> dict[str | None, list[Labels]]:
    """What a subject's files share. One that has mostly other channels is of another implant."""
    own: dict[str | None, list[Labels]] = defaultdict(list)
    for subject, labels in files:
        keys, choices = set(map(key, labels)), own[subject]
        for at, known in enumerate(choices):
            both = tuple(label for label in known if key(label) in keys)
            if 2 * len(both) > max(len(known), len(labels)):
                choices[at] = both
                break
        else:
            choices.append(labels)
    return dict(own)


def are_scalp(labels: Labels) -> bool:
    electrodes = {canonical_label(label).partition("-")[0] for label in labels}
    known = electrodes & _TEN_TWENTY
    return 2 * len(known) > len(electrodes) or len(known & _SCALP_ONLY) > 2


def _shared(montages: list[Labels], key: Key) -> Labels:
    keys = [set(map(key, labels)) for labels in montages]
    counts = Counter(each for own in keys for each in own)
    usual = {each for each, count in counts.items() if count >= _USUAL * len(keys)}
    shared = set.intersection(*keys)
    if 4 * len(shared) < len(usual):
        # A file with another montage is given up; one that lacks a few channels costs just those.
        shared = usual.intersection(*(own for own in keys if 2 * len(usual & own) > len(usual)))
    spelling: dict[str, str] = {}
    for labels in montages:
        for label in labels:
            spelling.setdefault(key(label), label)
    return tuple(label for each, label in spelling.items() if each in shared)

"""One folder, or one zip, for each class."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import PurePosixPath

from ictalbench.datasets.layouts.labelled import Item, one_spelling
from ictalbench.datasets.layouts.subjects import SUBJECT, SUBJECT_FOLDER, as_subjects, subject_in
from ictalbench.datasets.layouts.tree import Tree
from ictalbench.errors import DataError
from ictalbench.recordings.listing import FOREIGN_SUFFIXES, is_data_file
from ictalbench.recordings.notes import Notes, some
from ictalbench.recordings.options import ReadOptions
from ictalbench.recordings.read import open_source

_SPLIT = re.compile(r"train(?:ing)?|test(?:ing)?|val(?:id(?:ation)?)?|dev|eval", re.IGNORECASE)
_CLASS_WORD = re.compile(r"ictal|seiz|\bsz\b|focal|normal|healthy|background|epilep", re.IGNORECASE)


def names_split(folder: str) -> bool:
    return _SPLIT.fullmatch(folder) is not None


def names_class(folder: str) -> bool:
    return _CLASS_WORD.search(folder) is not None


def note_unread(tree: Tree, read: Sequence[PurePosixPath], notes: Notes) -> None:
    """Name the files of the tree that are not among `read`."""
    for name in sorted(set(tree.files).difference(read)):
        if is_data_file(name):
            notes.add("Data files that have no label were not read.", name)
        elif name.suffix.lower() in FOREIGN_SUFFIXES:
            notes.add("Files in a format that cannot be read were left out.", name)
        else:
            notes.add("Files that hold no signal, by their name or type, were passed over.", name)


def class_items(tree: Tree, options: ReadOptions, notes: Notes) -> list[Item]:
    """Each signal file, labelled by the first level of folders that tells files apart."""
    names = list(filter(is_data_file, tree.files))
    level = 0
    while True:
        inside = [name for name in names if len(name.parts) > level + 1]
        folders = {name.parts[level] for name in inside}
        if not _has_classes_below(inside, level):
            break
        if len(folders) > 1 and _all(_SPLIT, folders):
            notes.add(f"The folders {some(sorted(folders))} were pooled; they are not classes.")
        level += 1
    _refuse_lost_class(tree, level, folders)
    not_classes = _all(_SPLIT, folders) or _all(SUBJECT, folders)
    if not folders or (options.layout is None and (len(folders) == 1 or not_classes)):
        raise DataError(
            f"{tree.root}: nothing gives the labels of its {len(names)} data files "
            f"({some(names, 3)}). Put them in one folder for each class, or add a manifest.csv "
            "with the columns path and label, or give each EDF file an _events.tsv."
        )
    note_unread(tree, inside, notes)
    labels = one_spelling([name.parts[level] for name in inside], "Labels", notes)
    subjects = _subjects(inside, level, notes)
    return [
        Item(str(name), label, str(name), partial(open_source, tree.files[name], options), subject)
        for name, label, subject in zip(inside, labels, subjects, strict=True)
    ]


def _has_classes_below(names: list[PurePosixPath], level: int) -> bool:
    """Whether the folders at `level` are a mere wrapper, splits or subjects."""
    folders = {name.parts[level] for name in names}
    pairs = {name.parts[level : level + 2] for name in names if len(name.parts) > level + 2}
    if not pairs:
        return False
    if len(folders) == 1 or _all(_SPLIT, folders) or _all(SUBJECT_FOLDER, folders):
        return True
    with_classes = {upper for upper, lower in pairs if names_class(lower)}
    return len(with_classes) > 1 and not any(map(names_class, folders))


def _refuse_lost_class(tree: Tree, level: int, classes: set[str]) -> None:
    for name, path in tree.files.items():
        is_foreign = name.suffix.lower() in FOREIGN_SUFFIXES
        if is_foreign and len(name.parts) > level + 1 and name.parts[level] not in classes:
            raise DataError(
                f"{path}: is in a format that cannot be read, which leaves the class "
                f"'{name.parts[level]}' empty. Export its files as EDF or CSV, or move it away."
            )


def _subjects(names: list[PurePosixPath], level: int, notes: Notes) -> Sequence[str | None]:
    """Subjects, if every file has one such as 'patient3' in a folder's name or opening its own."""
    paths = ((*name.parts[:level], *name.parts[level + 1 :]) for name in names)
    found = [subject for parts in paths if (subject := subject_in(parts))]
    if len(found) == len(names):
        return as_subjects(found, notes)
    if found or len({name.parent for name in names}) > len({name.parts[level] for name in names}):
        notes.add(
            "Names of files and sub-folders were not taken as subjects; a manifest sets them."
        )
    return [None] * len(names)


def _all(pattern: re.Pattern[str], names: set[str]) -> bool:
    return all(map(pattern.fullmatch, names))

"""The publishers' archives: what each holds, and where it is served."""

from collections.abc import Sequence
from dataclasses import dataclass

BONN_LABELS = {"Z": "A", "O": "B", "N": "C", "F": "D", "S": "E"}
BONN_SAMPLES = 4097
BERN_BARCELONA_LABELS = {"N": "nonfocal", "F": "focal"}
BERN_BARCELONA_SAMPLES = 10240

_BONN_ADDRESSES = {
    "Z": ("21874/z.zip", "bb2c41b0-6c8b-4c9c-b7c0-62f4f87c9b48"),
    "O": ("21872/o.zip", "ca3563e5-09bb-4373-84b3-c707e724432a"),
    "N": ("21871/n.zip", "8b2c6173-2538-41ac-bff9-d569755ade66"),
    "F": ("21870/f.zip", "91342498-960f-410f-9df8-42f3c4da2b45"),
    "S": ("21875/s.zip", "500b0f1d-aa9b-49c2-abd8-0410acd4b86c"),
}
_BERN_BARCELONA_ADDRESS = "https://repositori.upf.edu/bitstream/handle/10230/42829"
#: Public copies, pinned to the commits whose samples were verified.
_BONN_COPY = (
    "https://raw.githubusercontent.com/RYH2077/EEG-Epilepsy-Datasets/"
    "185859ab48bc701c9a10f6bb2b5f76d8e28e4003/Bonn%20EEG%20dataset.zip"
)
_BERN_BARCELONA_COPY = (
    "https://raw.githubusercontent.com/battlestomp/Biosignal/"
    "76b9500623eae2e4b9e03045585ca8775d9a989b/data"
)
_PAIRS_IN_SAMPLE_ARCHIVE = 50
_PAIRS_IN_FULL_ARCHIVE = 750


@dataclass(frozen=True)
class Archive:
    """A zip file, and the ids wanted from it. The segment `id` is in the file `id.txt`."""

    name: str
    label: str
    ids: tuple[str, ...]
    megabytes: float
    addresses: tuple[str, ...]
    #: The last resort: zips or text files that together hold the ids, packed in another way.
    copy: tuple[str, ...] = ()


def bonn_archives(mirrors: Sequence[str] | None = None) -> list[Archive]:
    """The five sets, from A to E."""
    return [
        Archive(
            f"{letter}.zip",
            BONN_LABELS[letter],
            tuple(f"{letter}{number:03}" for number in range(1, 101)),
            0.6,
            (
                f"https://www.ukbonn.de/site/assets/files/{path}",
                f"https://repositori.upf.edu/server/api/core/bitstreams/{bitstream}/content",
            )
            if mirrors is None
            else _under(mirrors, f"{letter}.zip"),
            (_BONN_COPY,) if mirrors is None else (),
        )
        for letter, (path, bitstream) in _BONN_ADDRESSES.items()
    ]


def bern_barcelona_archives(pairs: int, mirrors: Sequence[str] | None = None) -> list[Archive]:
    """The smallest archives that hold the first `pairs` pairs of each class."""
    bases = [_BERN_BARCELONA_ADDRESS] if mirrors is None else mirrors
    archives = []
    for letter, label in BERN_BARCELONA_LABELS.items():
        for first in range(1, pairs + 1, _PAIRS_IN_FULL_ARCHIVE):
            last = first + _PAIRS_IN_FULL_ARCHIVE - 1
            if pairs <= _PAIRS_IN_SAMPLE_ARCHIVE:
                name, megabytes = f"Data_{letter}_50.zip", 5.6
            else:
                name, megabytes = f"Data_{letter}_Ind_{first}_{last}.zip", 84
            ids = tuple(f"Data_{letter}_Ind{n:04}" for n in range(first, min(last, pairs) + 1))
            is_copied = mirrors is None and pairs <= _PAIRS_IN_SAMPLE_ARCHIVE
            copy = tuple(_copy_of_pair(id_, letter) for id_ in ids) if is_copied else ()
            archives.append(Archive(name, label, ids, megabytes, _under(bases, name), copy))
    return archives


def _copy_of_pair(id_: str, letter: str) -> str:
    folder = "" if id_ == "Data_F_Ind0001" else f"/Data_{letter}_50"
    return f"{_BERN_BARCELONA_COPY}{folder}/{id_}.txt"


def _under(bases: Sequence[str], name: str) -> tuple[str, ...]:
    return tuple(f"{base.rstrip('/')}/{name}" for base in bases)

"""Guards the numbers that size a model's work, before any of it is done.

The self-check would notice most changes to them, but only by running them: with a damaged count
of trials or bins, that is for hours, or until the memory is full.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

from ictalbench.detection.detector import Chain
from ictalbench.detection.model_file.shapes import require

#: Far above any count of trials, sifts, bins or levels that a method is run with.
_LARGEST_SETTING = 100_000


def workload_digest(chain: Mapping[str, Any]) -> str:
    """Of the numbers in a stored chain. The rule for events has bounds of its own."""
    numbers = list(_numbers({key: part for key, part in chain.items() if key != "rule"}))
    return hashlib.sha256(json.dumps(numbers).encode()).hexdigest()


def check_workload(header: Mapping[str, Any], chain: Chain) -> None:
    if header["format_version"] > 1:
        is_intact = header["workload_digest"] == workload_digest(header["chain"])
        require(is_intact, "its chain has other numbers than it was saved with")
        return
    # Format 1 has no digest, but its lengths follow from each other.
    extraction = chain.cell.extraction
    crop = extraction.preparation.crop
    window = crop.length(chain.sampling_rate) if crop else chain.segment
    fits = chain.window == window and chain.step >= window // 4
    require(fits, "its window does not fit its segment and step")
    for call in filter(None, [extraction.decomposition, *extraction.feature_set.features]):
        counts = _numbers({key: value for key, value in call.settings.items() if key != "seed"})
        is_sound = not call.builtin or all(abs(count) <= _LARGEST_SETTING for count in counts)
        require(is_sound, f"a setting of '{call.name}' is above {_LARGEST_SETTING:,}")


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, int | float):
        yield float(value)
    elif isinstance(value, dict | list):
        for item in [value[key] for key in sorted(value)] if isinstance(value, dict) else value:
            yield from _numbers(item)

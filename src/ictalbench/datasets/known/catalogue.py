"""The data sets that can be asked for by name. The Snakefile imports this, so it stays light."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ictalbench.datasets.options import DEFAULT_WINDOW_SECONDS
from ictalbench.errors import ConfigError, nearest_name

BONN_RATE, BERN_BARCELONA_RATE = 173.61, 512.0
BERN_BARCELONA_PAIRS = 3750
BERN_BARCELONA_SIGNALS = ("first", "second", "difference", "both")


@dataclass(frozen=True)
class KnownDataset:
    """What is known of a data set without reading it."""

    title: str
    citation: str
    terms: str
    #: Sentences that belong beside any score on this data set.
    caveats: tuple[str, ...]
    #: The module that reads or generates it.
    module: str
    defaults: Mapping[str, Any] = field(default_factory=dict)
    synthetic: bool = False
    #: Whether it is a folder of long recordings, which is read like any other path.
    annotated: bool = False
    #: In Hz, where neither its files nor its settings can change it.
    sampling_rate: float | None = None

    @property
    def settings(self) -> tuple[str, ...]:
        """The names of its settings."""
        return tuple(self.defaults)


_NO_PATIENT_IDS = (
    "It has no patient IDs, so even the strict protocol is not patient-independent: segments of "
    "one patient can be on both sides of a split."
)

_FOLDER_READER = "ictalbench.datasets.layouts.recognise"
_SCALP_RECORDINGS = {
    "sampling_rate": None,
    "window_seconds": DEFAULT_WINDOW_SECONDS,
    "channels": None,
    "seizure_free": False,
    "join_runs": False,
    "intracranial": False,
    "background_windows": "all",
    "seed": 0,
}

KNOWN_DATASETS: dict[str, KnownDataset] = {
    "bonn": KnownDataset(
        title="Bonn EEG time series",
        citation="Andrzejak, Lehnertz, Mormann, Rieke, David, Elger (2001), Phys. Rev. E 64, "
        "061907; doi:10.34810/data490",
        terms="Research and education only.",
        caveats=(
            _NO_PATIENT_IDS,
            "The healthy sets A and B are scalp EEG, while C, D and E are intracranial, so a "
            "classifier can tell them apart by the kind of recording alone.",
        ),
        module="ictalbench.datasets.known.bonn",
        defaults={"mirrors": None},
        sampling_rate=BONN_RATE,
    ),
    "bern-barcelona": KnownDataset(
        title="Bern-Barcelona EEG database",
        citation="Andrzejak, Schindler, Rummel (2012), Phys. Rev. E 86, 046206; "
        "doi:10.34810/data502",
        terms="CC BY 4.0 in the publisher's record; research and education only on the authors' "
        "page.",
        caveats=(
            _NO_PATIENT_IDS,
            "It holds no seizures: the task is to tell focal from non-focal intracranial "
            "channels between seizures.",
        ),
        module="ictalbench.datasets.known.bern_barcelona",
        defaults={"pairs": 50, "signal": "both", "mirrors": None},
        sampling_rate=BERN_BARCELONA_RATE,
    ),
    "siena": KnownDataset(
        title="Siena Scalp EEG Database",
        citation="Detti (2020), PhysioNet; doi:10.13026/5d4a-j060",
        terms="CC BY 4.0.",
        caveats=(
            "Excerpts of it can validate windows patient by patient, but a false-alarm rate per "
            "day needs the full recordings.",
        ),
        module=_FOLDER_READER,
        defaults={**_SCALP_RECORDINGS, "join_runs": True},
        annotated=True,
    ),
    "chbmit": KnownDataset(
        title="CHB-MIT Scalp EEG Database",
        citation="Guttag (2010), PhysioNet; doi:10.13026/C2K01R",
        terms="ODC-By 1.0.",
        caveats=(
            "Its patients are children and young adults, recorded in bipolar channels. A "
            "false-alarm rate per day needs the full recordings, not excerpts.",
        ),
        module=_FOLDER_READER,
        defaults=_SCALP_RECORDINGS,
        annotated=True,
    ),
    "eegmmidb": KnownDataset(
        title="EEG Motor Movement/Imagery Dataset",
        citation="Schalk, McFarland, Hinterberger, Birbaumer, Wolpaw (2004), IEEE Trans. Biomed. "
        "Eng. 51, 1034",
        terms="Open access on PhysioNet; CC0 as OpenNeuro ds004362.",
        caveats=(
            "Healthy volunteers, awake and doing a motor task. It is taken to hold no seizure, "
            "and serves to count false alarms. It has no sleep.",
        ),
        module=_FOLDER_READER,
        defaults={**_SCALP_RECORDINGS, "seizure_free": True, "join_runs": True},
        annotated=True,
    ),
    "synthetic": KnownDataset(
        title="Synthetic EEG from a neural-mass model",
        citation="Model: Wendling, Bartolomei, Bellanger, Chauvel (2002), Eur. J. Neurosci. 15, "
        "1499-1508",
        terms="Generated on this machine; no restrictions.",
        caveats=(
            "These signals are synthetic. Scores on them show that a method runs, and say "
            "nothing of how it does on patients.",
        ),
        module="ictalbench.datasets.known.synthetic",
        defaults={
            "seed": 0,
            "subjects": 6,
            "segments_per_class": 10,
            "seconds": 10.0,
            "channels": 1,
            "sampling_rate": 256.0,
        },
        synthetic=True,
    ),
}

#: The least and greatest value of each numeric setting; integer limits ask for a whole number.
_RANGES: dict[str, dict[str, tuple[float, float]]] = {
    "bern-barcelona": {"pairs": (1, BERN_BARCELONA_PAIRS)},
    **{name: {"window_seconds": (0.1, 3600.0)} for name in ("siena", "chbmit", "eegmmidb")},
    "synthetic": {
        "seed": (0, 2**64),
        "subjects": (1, 1000),
        "segments_per_class": (1, 100_000),
        "seconds": (0.1, 3600.0),
        "channels": (1, 256),
        "sampling_rate": (32.0, 8192.0),
    },
}


def resolve_settings(name: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Check the settings of a known data set, and fill in those that are absent or None."""
    known = KNOWN_DATASETS[name]
    given = {key: value for key, value in settings.items() if value is not None}
    for key, value in given.items():
        if key not in known.defaults:
            raise ConfigError(
                f"The data set '{name}' has no setting '{key}'. {nearest_name(key, known.settings)}"
            )
        if wanted := _unmet_requirement(name, key, value):
            raise ConfigError(
                f"The setting '{key}' of the data set '{name}' must be {wanted}, not {value!r}."
            )
    return {**known.defaults, **given}


def _unmet_requirement(name: str, key: str, value: Any) -> str | None:
    if key in _RANGES.get(name, {}):
        low, high = _RANGES[name][key]
        whole = isinstance(low, int)
        is_number = hasattr(value, "__index__" if whole else "__float__")
        if isinstance(value, bool) or not is_number or not low <= value <= high:
            return f"a {'whole ' * whole}number from {low} to {high}"
    elif key == "signal" and value not in BERN_BARCELONA_SIGNALS:
        return f"one of {', '.join(BERN_BARCELONA_SIGNALS)}"
    elif key == "mirrors" and not (
        isinstance(value, list | tuple)
        and all(str(address).startswith(("http://", "https://")) for address in value)
    ):
        return "a list of http or https addresses"
    return None

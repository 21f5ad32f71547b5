"""Channel labels and units."""

import re
import unicodedata
from functools import lru_cache

#: The 10-20 names of four electrodes, and their 10-10 names.
_SYNONYMS = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_COMMON_REFERENCES = {"REF", "LE", "AVG", "AV", "AR", "CAR", "AVERAGE"}
_PREFIX = re.compile(r"^(?:[IS]?EEG|ECOG|POL)(?:[\s_:.-]+|(?=[A-Z]))")
#: A scalp electrode, or a numbered contact of a cap, grid or depth electrode.
_ELECTRODE = re.compile(
    r"(?:[A-Z]{1,8}'?_?|[A-Z]{1,4} |CHANNEL )\d{1,4}H?|(?:FP|AF|FC|CP|PO|[NFCPOI])Z"
)
_OTHER_SIGNAL = re.compile(
    r"(?<![A-Z])(?:E[CK]G[LR]?|[HVLR]?EOG[LR]?|EMG[LR]?|EXG|[LR]OC|S[AP]O2|(?:ET)?CO2|HR|PULSE"
    r"|PLETH?|RESP[A-Z]*|TEMP|PHOTIC|VNS|DC|AUX|GSR|ACC[A-Z]*|GYRO[A-Z]*|TRIG[A-Z]*|STI|STIM"
    r"|STATUS|EVENTS?|MARKERS?|MK|LABELS?|CLASS|TARGET)(?![A-Z])"
)
_MICROVOLTS = {"v": 1e6, "mv": 1e3, "uv": 1.0, "nv": 1e-3}
_UNIT_WORDS = {"micro": "u", "milli": "m", "nano": "n", "volts": "v", "volt": "v", "μ": "u"}


@lru_cache(maxsize=4096)
def canonical_label(label: str) -> str:
    """One spelling for a channel: 'EEG t3-Ref' gives 'T7', and 'Fp1 - F7' gives 'FP1-F7'."""
    text = _PREFIX.sub("", " ".join(label.upper().split()))
    parts = [part.strip(" .") for part in text.split("-")]
    if len(parts) == 3 and parts[2].isdigit():  # MNE numbers repeated labels: T8-P8-0
        parts.pop()
    if len(parts) > 1 and parts[-1] in _COMMON_REFERENCES:
        parts.pop()
    return "-".join(_SYNONYMS.get(part, part) for part in parts)


@lru_cache(maxsize=4096)
def is_dummy(label: str) -> bool:
    """Whether the label is a placeholder, such as '-', '.' or '--0'."""
    return re.fullmatch(r"[\s.-]*|[.-]-\d+", label) is not None


@lru_cache(maxsize=4096)
def is_other_signal(label: str) -> bool:
    """Whether the label names something that is not EEG, such as ECG or a trigger."""
    return _OTHER_SIGNAL.search(label.upper()) is not None


@lru_cache(maxsize=4096)
def looks_like_eeg(label: str) -> bool:
    """Whether the label names an electrode or a pair of them, or says that it is EEG."""
    if is_other_signal(label):
        return False
    parts = canonical_label(label).split("-")
    return "EEG" in label.upper() or all(_ELECTRODE.fullmatch(part) for part in parts)


@lru_cache(maxsize=4096)
def microvolts_per(unit: str) -> float | None:
    """The factor from `unit` to µV, or None if it is not a unit of voltage."""
    text = unicodedata.normalize("NFKC", str(unit)).strip().lower()
    for word, letter in _UNIT_WORDS.items():
        text = text.replace(word, letter)
    return _MICROVOLTS.get(text)

"""The model file: a zip of JSON and arrays. docs/detection.md describes the format."""

import dataclasses
import io
import json
import os
import warnings
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from ictalbench.chain.learning import Learner
from ictalbench.chain.scaling import Scaler
from ictalbench.detection.detector import Chain, Detector
from ictalbench.detection.model_file import self_check
from ictalbench.detection.model_file.estimators import (
    Parts,
    decode_estimator,
    encode_estimator,
    unnamed_types,
)
from ictalbench.detection.model_file.trust import plugins_of, trusted_cell
from ictalbench.errors import DataError, IctalbenchError, MethodError
from ictalbench.files import atomic_path
from ictalbench.recordings.limits import GIGABYTE, check_file

FORMAT = "ictalbench-model"
FORMAT_VERSION = 1
MAX_UNPACKED_BYTES = 4 * GIGABYTE
_HEADER = "model.json"


def save_detector(detector: Detector, path: str | os.PathLike[str]) -> list[str]:
    """Write a model file, and return the plug-ins that `load_detector` must be told to trust."""
    classifier = detector.chain.cell.classifier
    try:
        estimator, parts = encode_estimator(detector.learner.estimator, classifier)
        parts |= {f"scaler/{k}.npy": v for k, v in vars(detector.learner.scaler).items()}
        parts |= {f"check/{k}.npy": v for k, v in self_check.expected_values(detector).items()}
        header = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "provenance": detector.provenance,
            "chain": detector.chain.model_dump(mode="json"),
            "estimator": estimator,
        }
        content = _pack({_HEADER: json.dumps(header, indent=1).encode(), **parts})
        trust = plugins_of(detector.chain.cell)
        if isinstance(blob := parts.get("estimator.skops"), bytes):
            trust += unnamed_types(blob, estimator["module"], classifier)
        _decode(io.BytesIO(content), trust)  # a model that cannot be opened must fail now
    except Exception as error:
        raise MethodError(
            f"{path}: the model with the classifier '{classifier.name}' cannot be stored: {error}"
        ) from error
    with atomic_path(Path(path)) as scratch:
        scratch.write_bytes(content)
    return list(dict.fromkeys(trust))


def load_detector(path: str | os.PathLike[str], *, trust: Iterable[str] = ()) -> Detector:
    """Open a model file. It runs no code but ictalbench's own, and the plug-ins in `trust`."""
    path = Path(path)
    check_file(path)
    try:
        return _decode(path, [trust] if isinstance(trust, str) else list(trust))
    except IctalbenchError as error:
        raise DataError(f"{path}: {error}") from error
    except Exception as error:  # damage can surface anywhere in zipfile, NumPy or skops
        raise DataError(
            f"{path}: is damaged, or is no ictalbench model ({_cause(error)}). Copy it again, or "
            "make one with `ictalbench train`."
        ) from error


def _pack(parts: Parts) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            if isinstance(part, np.ndarray):
                np.lib.format.write_array(buffer := io.BytesIO(), part, allow_pickle=False)
                part = buffer.getvalue()
            # With ZipInfo's fixed date, the same training gives the same file.
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _decode(file: Path | io.BytesIO, trust: list[str]) -> Detector:
    with zipfile.ZipFile(file) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise ValueError(f"it unpacks to more than {MAX_UNPACKED_BYTES:,} bytes")
        if _HEADER not in archive.namelist():
            raise ValueError(f"it holds no {_HEADER}")
        header = json.loads(archive.read(_HEADER))
        _check_version(header)
        parts = {name: _read_part(archive, name) for name in archive.namelist()}
    chain = Chain.model_validate(header["chain"])
    chain = chain.model_copy(update={"cell": trusted_cell(chain.cell, trust)})
    scaler = Scaler(
        *_arrays(parts, "scaler", [f.name for f in dataclasses.fields(Scaler)]).values()
    )
    with warnings.catch_warnings():
        # scikit-learn warns of any other version; the self-check tells whether that matters.
        warnings.filterwarnings("ignore", "Trying to unpickle estimator")
        estimator = decode_estimator(header["estimator"], parts, chain.cell.classifier, trust)
    learner = Learner(scaler, estimator, len(chain.classes))
    detector = Detector(chain, learner, dict(header["provenance"]))
    self_check.check(detector, _arrays(parts, "check", ["features", "rows", "probabilities"]))
    return detector


def _check_version(header: Any) -> None:
    version = header.get("format_version") if isinstance(header, dict) else None
    if type(version) is not int or version < 1 or header.get("format") != FORMAT:
        raise ValueError(f"{_HEADER} states no format version")
    if version > FORMAT_VERSION:
        raise DataError(
            f"is a model of format version {version}, which is newer than this ictalbench reads "
            f"(up to {FORMAT_VERSION}). Upgrade ictalbench."
        )


def _read_part(archive: zipfile.ZipFile, name: str) -> np.ndarray | bytes:
    content = archive.read(name)  # checks its CRC
    if not name.endswith(".npy"):
        return content
    return np.lib.format.read_array(io.BytesIO(content), allow_pickle=False)


def _arrays(parts: Parts, folder: str, names: list[str]) -> dict[str, Any]:
    return {name: parts[f"{folder}/{name}.npy"] for name in names}


def _cause(error: Exception) -> str:
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        text = f"{'.'.join(map(str, first['loc'])) or 'chain'}: {first['msg']}"
    else:
        text = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
    return ascii(text.partition("\n")[0][:200])[1:-1].replace("\\'", "'")

"""Stores any other estimator through skops, which builds only the types that it may trust."""

import re
import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ictalbench.chain.loading import load_target, module_name
from ictalbench.chain.spec import Classifier
from ictalbench.config.catalogue import CLASSIFIERS
from ictalbench.detection.model_file.shapes import require
from ictalbench.detection.model_file.skops_checks import checked_types
from ictalbench.detection.model_file.skops_state import read_state
from ictalbench.detection.model_file.trust import UntrustedError
from ictalbench.detection.model_file.versions import LibraryError

_PLUGIN_MODULE = re.compile(r"ictalbench_plugin_[0-9a-f]{12}")


def encode(estimator: Any, classifier: Classifier) -> tuple[str, bytes]:
    """The module that the classifier's plug-in is known by, and the skops file."""
    import skops.io

    module = getattr(load_target(classifier.target), "__module__", "")
    return _plugin_module(classifier.target) or module, skops.io.dumps(estimator)


def types_to_name(blob: bytes, module: str, classifier: Classifier) -> list[str]:
    """The types that the user must trust, as `module:name`, beside the classifier's plug-in."""
    import skops.io

    is_file = _plugin_module(classifier.target) is not None and _PLUGIN_MODULE.fullmatch(module)
    defined_in = getattr(load_target(classifier.target), "__module__", None)
    is_plugin = classifier.target not in CLASSIFIERS.values()
    own = module if is_file else defined_in if is_plugin else None
    checked = checked_types(read_state(blob))
    unchecked = set(skops.io.get_untrusted_types(data=blob)) - checked
    names = [name.rpartition(".") for name in sorted(unchecked)]
    return [f"{place}:{name}" for place, _, name in names if place != own]


def decode(blob: bytes, module: str, classifier: Classifier, trust: Iterable[str]) -> Any:
    import skops.io

    if refused := [name for name in types_to_name(blob, module, classifier) if name not in trust]:
        raise UntrustedError(refused)
    if (loaded := _plugin_module(classifier.target)) and _PLUGIN_MODULE.fullmatch(module):
        # A file's module is named after its path, which may have changed since training.
        sys.modules[module] = sys.modules[loaded]
    try:
        with warnings.catch_warnings():
            # scikit-learn warns of any other version; the self-check tells whether that matters.
            warnings.filterwarnings("ignore", "Trying to unpickle estimator")
            estimator = skops.io.loads(blob, trusted=skops.io.get_untrusted_types(data=blob))
    except Exception as error:
        raise LibraryError(error) from error
    if classifier.target in CLASSIFIERS.values():
        is_named = type(estimator) is load_target(classifier.target)
        require(is_named, "it holds another classifier than it names")
    return estimator


def _plugin_module(target: str) -> str | None:
    """The name under which a plug-in's file is imported; None for an installed module."""
    location = target.rpartition(":")[0]
    if not location.endswith(".py"):
        return None
    load_target(target)
    return module_name(Path(location))

"""The built-in methods, by the names that config files use."""

import ast
import functools
from dataclasses import dataclass
from typing import Any

from ictalbench.chain.loading import load_target
from ictalbench.config.source_scan import PACKAGE_FOLDER, definitions, signature

DECOMPOSITIONS = {
    "emd": "ictalbench.decompositions.sifting:emd",
    "eemd": "ictalbench.decompositions.ensembles:eemd",
    "ceemdan": "ictalbench.decompositions.ensembles:ceemdan",
    "pyemd_emd": "ictalbench.decompositions.pyemd:pyemd_emd",
    "pyemd_eemd": "ictalbench.decompositions.pyemd:pyemd_eemd",
    "pyemd_ceemdan": "ictalbench.decompositions.pyemd:pyemd_ceemdan",
    "dwt": "ictalbench.decompositions.wavelets:dwt",
    "wavelet_packets": "ictalbench.decompositions.wavelets:wavelet_packets",
}

#: Computing these again takes less time than reading them from a disk.
QUICK_DECOMPOSITIONS = tuple(DECOMPOSITIONS[name] for name in ("emd", "dwt", "wavelet_packets"))

CLASSIFIERS = {
    "adaptive": "ictalbench.classifiers.adaptive:AdaptiveClassifier",
    "decision_tree": "sklearn.tree:DecisionTreeClassifier",
    "eegnet": "ictalbench.classifiers.peers.eegnet:EEGNet",
    "extra_trees": "sklearn.ensemble:ExtraTreesClassifier",
    "gaussian_mixture": "ictalbench.classifiers.mixture:GaussianMixtureClassifier",
    "gradient_boosting": "ictalbench.classifiers.boosting:PrebinnedBoosting",
    "knn": "sklearn.neighbors:KNeighborsClassifier",
    "least_squares_svm": "ictalbench.classifiers.least_squares_svm:LeastSquaresSVM",
    "logistic_regression": "sklearn.linear_model:LogisticRegression",
    "majority": "sklearn.dummy:DummyClassifier",
    "minirocket": "ictalbench.classifiers.peers.minirocket:MiniRocket",
    "probabilistic_network": "ictalbench.classifiers.probabilistic_network:ProbabilisticNetwork",
    "reference": "ictalbench.classifiers.reference:ReferenceClassifier",
    "scg_network": "ictalbench.classifiers.network:SCGNetwork",
    "sized_network": "ictalbench.classifiers.sized_network:SizedNetwork",
    "sugeno_fuzzy": "ictalbench.classifiers.fuzzy:SugenoFuzzyClassifier",
    "svm": "sklearn.svm:SVC",
    "tangent_space": "ictalbench.classifiers.peers.tangent_space:TangentSpaceClassifier",
    "threshold": "ictalbench.classifiers.threshold:ThresholdClassifier",
}


def is_built_in(target: str) -> bool:
    return target.startswith("ictalbench.") or target in CLASSIFIERS.values()


@dataclass(frozen=True)
class Method:
    target: str
    parameters: frozenset[str]
    multichannel: bool
    summary: str

    def load(self) -> Any:
        return load_target(self.target)


@functools.cache
def builtin_features() -> dict[str, Method]:
    """Every function in `ictalbench.features` that carries one of the contract's decorators."""
    found = {}
    for path in (PACKAGE_FOLDER / "features").rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE_FOLDER.parent).with_suffix("").parts)
        for name, definition in definitions(path).items():
            decorators = {ast.unparse(decorator) for decorator in definition.decorator_list}
            if decorators & {"feature", "multichannel_feature"}:
                found[name] = Method(
                    f"{module.removesuffix('.__init__')}:{name}",
                    frozenset(signature(definition).parameters),
                    "multichannel_feature" in decorators,
                    (ast.get_docstring(definition) or "").partition("\n")[0],
                )
    return dict(sorted(found.items()))

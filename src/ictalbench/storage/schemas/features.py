"""The tables that describe features."""

from ictalbench.storage.schemas.sections import FEATURE, Tables

TABLES: Tables = {
    "summary": [
        FEATURE,
        ("text", "label"),
        ("int", "n n_undefined"),
        ("float", "mean sd median minimum maximum"),
    ],
    "pvalues": [
        FEATURE,
        ("text", "task test unit"),
        ("int", "n"),
        ("float", "statistic p p_adjusted effect_size"),
        ("int", "n_undefined"),
    ],
    "fits": [
        ("text", "study experiment dataset label decomposition component distribution estimator"),
        ("int", "n n_undefined n_absent"),
        ("float", "kld kld_sd kld_floor kld_density ks ks_sd"),
    ],
    "distances": [FEATURE, ("text", "task"), ("int", "n"), ("float", "canberra")],
}

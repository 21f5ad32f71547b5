"""The tables of each cell's scores."""

from ictalbench.storage.schemas.sections import CELL, Tables, with_intervals

TABLES: Tables = {
    "scores": [
        CELL,
        ("text", "protocol"),
        ("int", "n"),
        with_intervals("accuracy balanced_accuracy sensitivity specificity ppv"),
        ("float", "f1 kappa auc"),
        ("int", "n_groups repeats"),
        ("text", "split positive method"),
    ],
    "class_scores": [
        CELL,
        ("text", "protocol class"),
        with_intervals("sensitivity specificity ppv npv"),
    ],
    "confusion": [CELL, ("text", "protocol true predicted"), ("int", "count")],
    "transfer": [
        CELL,
        ("text", "method trained_on"),
        with_intervals("sensitivity specificity balanced_accuracy"),
        ("int", "n_positive n_negative n_groups"),
        ("text", "adaptation"),
    ],
    "notices": [CELL, ("text", "protocol status reason")],
    "costs": [CELL, ("float", "decomposition_ms features_ms predict_ms total_ms")],
}

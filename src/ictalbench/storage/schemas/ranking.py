"""The tables that rank cells."""

from ictalbench.storage.schemas.sections import CELL, Tables, with_intervals

TABLES: Tables = {
    "ranking": [
        CELL,
        ("int", "rank"),
        ("float", "balanced_accuracy"),
        with_intervals("difference"),
        ("bool", "tied_with_best baseline"),
    ],
    "best": [CELL, ("int", "n_cells n_tied"), ("float", "naive"), with_intervals("corrected")],
    "axes": [("text", "study dataset task axis best_level"), ("float", "variance_share")],
}

"""The tables that rank cells."""

from ictalbench.storage.schemas.sections import CELL, Tables, with_intervals

#: A cell without its data set and task.
_METHOD = ("text", "study experiment decomposition component feature_set classifier method origin")
METHOD_COLUMNS = _METHOD[1].split()

TABLES: Tables = {
    "ranking": [
        CELL,
        ("int", "rank"),
        ("float", "balanced_accuracy"),
        with_intervals("difference"),
        ("bool", "tied_with_best baseline"),
        ("text", "method origin relative_of"),
    ],
    "best": [
        CELL,
        ("int", "n_cells n_tied"),
        ("float", "naive"),
        with_intervals("corrected"),
        ("text", "method origin"),
    ],
    "axes": [("text", "study dataset task axis best_level"), ("float", "variance_share")],
    "contrasts": [
        ("text", "study dataset task question method first second"),
        ("int", "n_first n_second"),
        ("float", "first_score second_score"),
        with_intervals("difference"),
    ],
    "votes": [
        _METHOD,
        ("text", "dataset"),
        ("int", "n_tasks"),
        ("float", "mean_rank balanced_accuracy"),
    ],
    "overall": [_METHOD, ("int", "rank n_datasets"), ("float", "mean_rank balanced_accuracy")],
    "away": [
        CELL,
        ("text", "method origin standing worst_dataset healthy_dataset"),
        ("float", "home_balanced_accuracy"),
        with_intervals("away_balanced_accuracy healthy_marked"),
        ("bool", "flagged"),
    ],
    "relative": [
        ("text", "study dataset decomposition measure"),
        ("int", "n_pairs n_better"),
        ("float", "plain relative"),
    ],
}

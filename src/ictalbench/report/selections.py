"""Choices of rows that the page and the figures share."""

import pandas as pd

from ictalbench.storage.tables import CELL_COLUMNS


def scored_both_ways(scores: pd.DataFrame, ranking: pd.DataFrame) -> pd.DataFrame:
    """Cells with a `published` and a `strict` balanced accuracy, and the `gap` between the two.

    Baselines are left out: they learn next to nothing, and so would thin out the gap.
    """
    sides = [
        scores.loc[scores["protocol"] == protocol, [*CELL_COLUMNS, "balanced_accuracy", "split"]]
        .rename(columns={"balanced_accuracy": protocol, "split": f"{protocol}_split"})
        .dropna()
        for protocol in ("published", "strict")
    ]
    baselines = ranking.loc[ranking["baseline"].astype(bool), CELL_COLUMNS]
    pairs = sides[0].merge(sides[1], on=CELL_COLUMNS)
    pairs = pairs.merge(baselines, on=CELL_COLUMNS, how="left", indicator="side")
    pairs = pairs[pairs["side"] == "left_only"]
    return pairs.assign(gap=pairs["published"] - pairs["strict"])

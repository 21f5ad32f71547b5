"""Draws the result tables of one study."""

import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ictalbench.report import wording
from ictalbench.report.drawing import canvas
from ictalbench.report.drawing.canvas import Drawing
from ictalbench.report.gallery import Picture
from ictalbench.report.selections import accuracy_claims, scored_both_ways

MOST_CLAIMS = 90
MOST_LEVELS = 16
_PROTOCOLS: dict[str, dict[str, Any]] = {
    "published": {"color": canvas.INK, "marker": "D", "markerfacecolor": "none", "markersize": 5.5},
    "measured": {"color": canvas.COLOURS[1], "marker": "o", "markersize": 5},
    "strict": {"color": canvas.COLOURS[0], "marker": "s", "markersize": 4},
}


def drawings(
    claims: pd.DataFrame, scores: pd.DataFrame, ranking: pd.DataFrame
) -> Iterator[Drawing]:
    shown = accuracy_claims(claims)
    if len(shown):
        caption = (
            "The paper's own split gives the measured score; the strict one keeps groups together. "
            "Lines are 95% intervals."
        )
        if len(shown) > MOST_CLAIMS:
            caption += f" Only the first {MOST_CLAIMS} of {len(shown)} scores are shown."
        picture = Picture("claims.svg", "claims", "Published, measured and strict scores", caption)
        yield picture, functools.partial(_claims, shown[:MOST_CLAIMS])
    if not len(ranking):
        return
    methods = ranking[~ranking["baseline"].astype(bool)]
    if len(methods) > 1 and not methods["method"].all():  # whole methods form no grid
        caption = (
            "Each square is the highest strict balanced accuracy (%) among the cells with that "
            "level, baselines aside. The shade compares it with the rest of its row: darker is "
            f"higher. An axis shows its {MOST_LEVELS} best levels at most."
        )
        picture = Picture(
            "levels.svg", "levels", "The best score at each level of each axis", caption
        )
        yield picture, functools.partial(_levels, methods)
    pairs = scored_both_ways(scores, ranking)
    if len(pairs):
        caption = "Means over each task's cells, with the difference in points at the right."
        picture = Picture("leakage.svg", "leakage", "Leaky against strict scores", caption)
        yield picture, functools.partial(_leakage, pairs)


def _claims(claims: pd.DataFrame) -> Figure:
    columns = 1 if len(claims) <= 24 else 2
    rows = math.ceil(len(claims) / columns)
    names = [wording.shortened(name, 80 // columns + 4) for name in _claim_names(claims)]
    margin = 0.3 + 0.056 * max(map(len, names))
    figure, panels = canvas.grid(
        columns, columns, 0.19 * rows + 0.1, left=margin, across=margin + 0.1, top=0.4, right=0.2
    )
    least = np.nanmin(claims[["published", "measured", "strict", "measured_low", "strict_low"]])
    for at, axes in enumerate(panels):
        own = claims[at * rows : (at + 1) * rows]
        y = np.arange(len(own))
        for (name, style), shift in zip(_PROTOCOLS.items(), (0, -0.17, 0.17), strict=True):
            if name != "published":
                ends = 100 * own[f"{name}_low"], 100 * own[f"{name}_high"]
                axes.hlines(y + shift, *ends, color=style["color"], linewidth=0.9)
            axes.plot(100 * own[name], y + shift, linestyle="", clip_on=False, **style)
        axes.set_yticks(y, names[at * rows : (at + 1) * rows], size=7.5, color=canvas.INK)
        axes.set(xlim=(max(0, 100 * least - 2), 100.5), ylim=(rows - 0.4, -0.6), xlabel="score (%)")
        axes.tick_params(axis="y", length=0)
        axes.locator_params(axis="x", nbins=9)
        axes.grid()
    canvas.legend(figure, list(_PROTOCOLS), [{**s, "linestyle": ""} for s in _PROTOCOLS.values()])
    return figure


def _claim_names(claims: pd.DataFrame) -> list[str]:
    """Each claim's source, then its text or, if shorter, what sets it apart in that source."""
    axes = ["task", "label", "component", "feature_set", "classifier", "metric"]
    varying = claims.groupby("source")[axes].nunique() > 1
    names = []
    for claim in claims.to_dict("records"):
        own = [claim[axis] for axis in axes if varying.at[claim["source"], axis] and claim[axis]]
        own = [name.partition("[")[2].rstrip("]") or name for name in own]
        name = min(", ".join(own) or claim["task"] or claim["claim"], claim["claim"], key=len)
        names.append(f"{claim['source']}: {name}")
    return names


def _levels(ranking: pd.DataFrame) -> Figure:
    sources = map(wording.component_name, ranking["decomposition"], ranking["component"])
    cells = ranking.assign(component=list(sources), row=ranking["dataset"] + "\n" + ranking["task"])
    rows = list(dict.fromkeys(cells["row"]))
    tables = {}
    for axis in ("component", "feature_set", "classifier"):
        best = cells.groupby(["row", axis])["balanced_accuracy"].max().unstack().loc[rows]
        order = best.mean().sort_values(ascending=False, kind="stable").index[:MOST_LEVELS]
        tables[axis.replace("_", " ")] = 100 * best[order]
    values = np.hstack([np.c_[table, np.full(len(rows), np.nan)] for table in tables.values()])
    values = values[:, :-1]
    low, high = np.nanmin(values, 1, keepdims=True), np.nanmax(values, 1, keepdims=True)
    shades = 1 - (high - values) / np.maximum(high - low, 5)
    lines = [[wording.shortened(part, 24) for part in row.split("\n", 1)] for row in rows]
    figure, (axes,) = canvas.grid(
        1,
        1,
        0.34 * len(rows),
        most_width=0.5 * values.shape[1],
        left=0.2 + 0.056 * max(len(line) for own in lines for line in own),
        top=0.35,
        bottom=1.2,
    )
    roomy = canvas.width_of(axes) / values.shape[1] > 0.29
    # Without its decimal, only a faultless score may read 100.
    shown = values if roomy else np.where(values < 100, np.minimum(values, 99), values)
    canvas.heat_map(axes, shades, shown, ".1f" if roomy else ".0f")
    start, levels = 0, dict[float, str]()
    for axis, table in tables.items():
        axes.text(start, -0.25, axis, weight="bold", size=8)
        levels |= {start + at + 0.5: wording.shortened(name, 22) for at, name in enumerate(table)}
        start += table.shape[1] + 1
    slanted: dict[str, Any] = {"rotation": 50, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(list(levels), list(levels.values()), color=canvas.INK, **slanted)
    axes.set_yticks(np.arange(len(rows)) + 0.5, list(map("\n".join, lines)), color=canvas.INK)
    return figure


def _leakage(pairs: pd.DataFrame) -> Figure:
    means = 100 * pairs.groupby(["dataset", "task"], sort=False)[["published", "strict"]].mean()
    names = [wording.shortened(f"{dataset}  {task}", 44) for dataset, task in means.index]
    left, y = 0.3 + 0.06 * max(map(len, names)), np.arange(len(means))
    figure, (axes,) = canvas.grid(1, 1, 0.24 * len(means) + 0.1, left=left, top=0.4, right=0.6)
    axes.hlines(y, means["strict"], means["published"], color=canvas.MUTED, linewidth=1)
    styles = [{**_PROTOCOLS[name], "linestyle": ""} for name in ("measured", "strict")]
    for column, style in zip(means, styles, strict=True):
        axes.plot(means[column], y, clip_on=False, **style)
    for row, gap in enumerate(means["published"] - means["strict"]):
        place = axes.get_yaxis_transform()
        axes.text(1.06, row, wording.points(gap / 100), transform=place, ha="right", va="center")
    axes.set_yticks(y, names, color=canvas.INK)
    axes.set(xlim=(means.min().min() - 3, 100.3), ylim=(len(means) - 0.4, -0.6))
    axes.set_xlabel("balanced accuracy (%)")
    axes.tick_params(axis="y", length=0)
    axes.locator_params(axis="x", nbins=9)
    axes.grid()
    canvas.legend(figure, ["leaky split", "strict"], styles)
    return figure

"""Draws the scores of a recording over time."""

import io

from ictalbench.detection.streaming.scan import Detection

FIGURE_FORMATS = ("png", "svg", "pdf")
_UNITS = ((7200, 3600, "hours"), (300, 60, "minutes"), (0, 1, "seconds"))


def timeline(detection: Detection, title: str, file_format: str) -> bytes:
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

    unit, name = next((unit, name) for least, unit, name in _UNITS if detection.duration >= least)
    figure = Figure(figsize=(10, 3), layout="constrained")
    axes = figure.add_subplot()
    times = detection.times / unit
    scores = detection.probabilities[:, -1]
    size = 4 if len(times) < 300 else 1
    axes.plot(times, scores, ".", color="0.6", markersize=size, rasterized=True, label="window")
    axes.plot(times, detection.smoothed, color="#0072b2", linewidth=1, label="smoothed")
    axes.axhline(detection.threshold, color="0.2", linestyle="--", linewidth=0.8, label="threshold")
    shade = ("#d55e00", 0.3)  # of the edge too, so that a brief event shows in a long day
    for seizure in detection.seizures:
        axes.axvspan(seizure.onset / unit, seizure.end / unit, color=shade)
    axes.set(xlim=(0, detection.duration / unit), ylim=(-0.03, 1.03), xlabel=f"Time, {name}")
    axes.set_ylabel(f"Score of '{detection.classes[-1]}'", parse_math=False)
    axes.set_title(title, loc="left", fontsize=10, parse_math=False)
    handles = [*axes.get_legend_handles_labels()[0], Patch(label="detection", color=shade)]
    figure.legend(handles=handles, loc="outside right center", frameon=False)
    content = io.BytesIO()
    figure.savefig(content, format=file_format, dpi=150)
    return content.getvalue()

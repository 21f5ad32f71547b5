import pandas as pd

from ictalbench.report.drawing.of_rankings import _differences


def test_the_first_and_last_gains_lie_inside_their_figure():
    contrasts = pd.DataFrame({"dataset": list("abc"), "task": "x", "difference": 0.1})
    contrasts = contrasts.assign(difference_low=-0.1, difference_high=0.2)
    bottom, top = _differences(contrasts).axes[0].get_ylim()
    assert top < 0 < 2 < bottom

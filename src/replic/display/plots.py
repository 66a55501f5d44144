"""Plots that several estimators share."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from replic.display.theme import GREY, panels, themed

_MARKERS = "osD^vP"


def dot_and_whisker(axes: Axes, table: pd.DataFrame, by: str) -> None:
    """A row per term, with a point and its interval for each value of ``by``."""
    terms = list(dict.fromkeys(table["term"]))
    groups = list(table.groupby(by, sort=False))
    for number, (label, rows) in enumerate(groups):
        height = rows["term"].map(terms.index).to_numpy(dtype=float) + 0.22 * (number - (len(groups) - 1) / 2)
        (points,) = axes.plot(rows["estimate"], height, _MARKERS[number % 6], markersize=4, label=str(label))
        axes.hlines(height, rows["conf_low"], rows["conf_high"], color=points.get_color(), linewidth=1.2)
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set_yticks(np.arange(len(terms)), terms)
    axes.set_ylim(max(len(terms), 1) - 0.5, -0.5)


@themed
def absent(file: str) -> Figure:
    """Stands where a figure would be, had its data been there."""
    figure, (axes,) = panels(height=0.8)
    axes.set_axis_off()
    axes.text(0.5, 0.5, f"Not drawn: {file} is absent.", ha="center")
    return figure

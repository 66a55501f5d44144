"""Figures of a zero-inflated fit."""

import pandas as pd
from matplotlib.figure import Figure

from replic.display.plots import dot_and_whisker
from replic.display.theme import legend_above, panels, themed


@themed
def coefficients(table: pd.DataFrame, level: float) -> Figure:
    is_change = table["model"] == "change"
    parts = {"Continuous part": table[~is_change], "Probability of a change": table[is_change]}
    parts = {title: rows for title, rows in parts.items() if len(rows)}
    figure, axes = panels(1, len(parts), height=1.4 + 0.3 * max(rows["term"].nunique() for rows in parts.values()))
    for panel, (title, rows) in zip(axes, parts.items(), strict=True):
        dot_and_whisker(panel, rows, "model")
        panel.set(title=title, xlabel=f"Coefficient and {level:.0%} interval")
    legend_above(figure, axes[0])
    return figure

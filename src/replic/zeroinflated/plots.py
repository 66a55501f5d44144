"""Figures of a zero-inflated fit."""

import pandas as pd
from matplotlib.figure import Figure

from replic.display.plots import dot_and_whisker
from replic.display.theme import GREY, legend_above, panels, themed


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


@themed
def effects_over_time(table: pd.DataFrame, level: float) -> Figure:
    contrasts = list(table.groupby(["treatment", "versus"], sort=False, dropna=False))
    periods = list(dict.fromkeys(table["period"]))
    figure, axes = panels(1, len(contrasts), height=3.1, sharey=True)
    for panel, ((treatment, versus), rows) in zip(axes, contrasts, strict=True):
        for number, (model, own) in enumerate(rows.groupby("model", sort=False)):
            x = own["period"].map(periods.index) + 0.24 * (number - (rows["model"].nunique() - 1) / 2)
            (points,) = panel.plot(x, own["estimate"], "os"[number], markersize=3.5, label=model.capitalize())
            panel.vlines(x, own["conf_low"], own["conf_high"], color=points.get_color(), linewidth=1.1)
        panel.axhline(0, color=GREY, linewidth=0.8)
        shown = range(0, len(periods), -(-len(periods) * len(contrasts) // 12))
        panel.set_xticks(shown, [str(periods[k]) for k in shown])
        panel.set(
            title=str(treatment) if pd.isna(versus) else f"{treatment} against {versus}",
            xlim=(-0.6, len(periods) - 0.4),
        )
    figure.supxlabel("Period")
    figure.supylabel(f"Average effect and {level:.0%} interval")
    legend_above(figure, axes[0])
    return figure

"""Figures of staggered quantile effects."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from replic.display.theme import BLUE, GREY, RED, legend_above, panels, themed


def _facets(table: pd.DataFrame, **options: bool) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    """A panel per cohort, period or event time that the table has."""
    keys = [key for key in ("cohort", "period") if key in table] or [key for key in ["event_time"] if key in table]
    groups = list(table.groupby(keys, sort=False)) if keys else [((), table)]
    columns = len(groups) if len(groups) <= 4 else 3 if len(groups) <= 6 else 4
    rows = -(-len(groups) // columns)
    figure, axes = panels(rows, columns, height=3.3 if len(groups) == 1 else 1.0 + 1.8 * rows, **options)
    for panel, (values, _) in zip(axes, groups, strict=False):
        parts = (f"{key.replace('_', ' ').capitalize()} {value}" for key, value in zip(keys, values, strict=True))
        panel.set_title(", ".join(parts).replace(", Period", ", in"))
    for position in range(len(groups), len(axes)):
        axes[position].set_visible(False)
        axes[position - columns].tick_params(labelbottom=True)
    return figure, [(panel, rows) for panel, (_, rows) in zip(axes, groups, strict=False)]


@themed
def effect_curves(table: pd.DataFrame, means: pd.DataFrame, outcome: str, level: float) -> Figure:
    figure, facets = _facets(table, sharex=True, sharey=True)
    for (panel, curve), mean in zip(facets, means["estimate"], strict=True):
        panel.plot(curve["tau"], curve["estimate"], color=BLUE, marker=".", markersize=4, label="Quantile effect")
        for kind, label, alpha in (("conf", "pointwise", 0.25), ("band", "uniform", 0.12)):
            if table[f"{kind}_low"].notna().any():
                ends = curve[f"{kind}_low"], curve[f"{kind}_high"]
                panel.fill_between(
                    curve["tau"], *ends, color=BLUE, alpha=alpha, linewidth=0, label=f"{level:.0%} {label}"
                )
        panel.axhline(mean, color=RED, linestyle="--", linewidth=1, label="Mean effect")
        panel.axhline(0, color=GREY, linewidth=0.8)
    figure.supxlabel("Quantile")
    figure.supylabel(f"Effect on {outcome}")
    legend_above(figure, facets[0][0])
    return figure


@themed
def event_study(table: pd.DataFrame, outcome: str, level: float) -> Figure:
    figure, axes = panels(1, table["tau"].nunique(), height=3.0, sharey=True)
    for panel, (tau, curve) in zip(axes, table.groupby("tau"), strict=True):
        before = curve["event_time"] < 0
        for rows, label, colour, marker in (
            (curve[before], "Before adoption", RED, "s"),
            (curve[~before], "From adoption", BLUE, "o"),
        ):
            if len(rows):
                shown = f"{label}, with {level:.0%} interval" if rows["conf_low"].notna().any() else label
                panel.plot(rows["event_time"], rows["estimate"], marker, color=colour, markersize=4, label=shown)
                panel.vlines(rows["event_time"], rows["conf_low"], rows["conf_high"], color=colour, linewidth=1.2)
        panel.axhline(0, color=GREY, linewidth=0.8)
        panel.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        panel.set_title(f"Quantile {tau:g}")
    figure.supxlabel("Time since adoption")
    figure.supylabel(f"Effect on {outcome}")
    legend_above(figure, axes[0])
    return figure


@themed
def distribution_curves(table: pd.DataFrame, outcome: str) -> Figure:
    figure, facets = _facets(table, sharex=True, sharey=True)
    for panel, curve in facets:
        curve = curve.iloc[:: max(len(curve) // 2000, 1)]
        panel.step(curve["outcome"], curve["treated"], where="post", color=BLUE, linewidth=1.1, label="Observed")
        panel.step(
            curve["outcome"],
            curve["counterfactual"],
            "--",
            where="post",
            color=RED,
            linewidth=1.1,
            label="Counterfactual",
        )
    figure.supxlabel(outcome[:1].upper() + outcome[1:] if " " in outcome else outcome)
    figure.supylabel("Cumulative probability")
    legend_above(figure, facets[0][0])
    return figure

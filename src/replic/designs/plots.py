"""Figures of the classic designs. Each takes a table and the names for its axes."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from replic.display.plots import dot_and_whisker
from replic.display.theme import BLUE, GREY, RED, legend_above, panels, themed

Names = Mapping[str, str]


@themed
def estimates(table: pd.DataFrame, names: Names) -> Figure:
    if "tau" not in table:
        figure, (axes,) = panels(height=1.3 + 0.3 * len(table))
        dot_and_whisker(axes, table.assign(series=""), "series")
        axes.set_xlabel(f"Estimate for {names['outcome']}, with its interval")
        return figure
    figure, (axes,) = panels(height=3.1)
    curve = table.dropna(subset="tau")
    axes.plot(curve["tau"], curve["estimate"], marker=".", label="Estimate")
    for kind, label, alpha in (("conf", "Pointwise interval", 0.25), ("band", "Uniform band", 0.12)):
        if curve[f"{kind}_low"].notna().any():
            axes.fill_between(
                curve["tau"],
                curve[f"{kind}_low"],
                curve[f"{kind}_high"],
                color=BLUE,
                alpha=alpha,
                linewidth=0,
                label=label,
            )
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.set(xlabel=names.get("tau", "Quantile"), ylabel=f"Effect on {names['outcome']}")
    legend_above(figure, axes)
    return figure


@themed
def balance(table: pd.DataFrame, names: Names) -> Figure:
    figure, (axes,) = panels(height=1.3 + 0.22 * len(table))
    axes.axvspan(-0.1, 0.1, color=GREY, alpha=0.15, linewidth=0)
    axes.plot(table["before"], table["term"], "o", color=RED, markerfacecolor="none", label="Before")
    axes.plot(table["after"], table["term"], "o", color=BLUE, label="After")
    axes.invert_yaxis()
    axes.set_xlabel("Treated less untreated, in standard deviations")
    legend_above(figure, axes)
    return figure


@themed
def support(table: pd.DataFrame, names: Names) -> Figure:
    figure, (axes,) = panels(height=3)
    for shift, arm in ((-0.011, "treated"), (0.011, "untreated")):
        axes.bar(table["score"] + shift, table[arm] / table[arm].sum(), 0.02, label=arm.capitalize())
    axes.set(xlabel="Propensity score", ylabel="Share of the group")
    legend_above(figure, axes)
    return figure


@themed
def bins(table: pd.DataFrame, names: Names) -> Figure:
    figure, (axes,) = panels(height=3.2)
    for (kind, above), rows in table.groupby(["kind", "above"]):
        style, colour, label = ("o", BLUE, "Mean in a bin") if kind == "bin" else ("-", RED, "Fit within the bandwidth")
        axes.plot(rows["running"], rows["outcome"], style, color=colour, markersize=3.5, label=label if above else None)
        if kind == "fit" and above:
            axes.axvline(rows["running"].iloc[0], color=GREY, linewidth=0.8)
    axes.set(xlabel=names["running"], ylabel=names["outcome"])
    legend_above(figure, axes)
    return figure


@themed
def sensitivity(table: pd.DataFrame, names: Names) -> Figure:
    figure, (axes,) = panels(height=2.8)
    axes.plot(table["bandwidth"], table["estimate"], marker="o", markersize=4, label="Estimate")
    axes.fill_between(
        table["bandwidth"], table["conf_low"], table["conf_high"], alpha=0.2, linewidth=0, label="Interval"
    )
    axes.axvline(table.loc[table["chosen"], "bandwidth"].iloc[0], color=RED, linestyle=":", label="Chosen bandwidth")
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.set(xlabel=f"Bandwidth, in units of {names['running']}", ylabel=f"Effect on {names['outcome']}")
    legend_above(figure, axes)
    return figure


@themed
def distributions(table: pd.DataFrame, names: Names) -> Figure:
    figure, (axes,) = panels(height=3.1)
    table = table[
        (table[["treated", "untreated"]].min(axis=1) <= 0.99) & (table[["treated", "untreated"]].max(axis=1) >= 0.01)
    ]
    for arm, dashes in (("treated", "-"), ("untreated", "--")):
        axes.step(table["outcome"], table[arm], dashes, where="post", label=arm.capitalize())
    axes.set(xlabel=names["outcome"], ylabel="Cumulative probability")
    legend_above(figure, axes)
    return figure


@themed
def means(table: pd.DataFrame, names: Names) -> Figure:
    figure, (axes,) = panels(height=3)
    cells = table[(table["group"] != "difference") & (table["period"] != "change")]
    for shift, (group, rows) in zip((-0.02, 0.02), cells.groupby("group"), strict=True):
        axes.errorbar(
            [shift, 1 + shift],
            rows["estimate"],
            rows["std_error"],
            marker="o",
            label=group.title(),
        )
    axes.set(xticks=[0, 1], xticklabels=list(rows["period"]), xlim=(-0.3, 1.3), xlabel="Period")
    axes.set_ylabel(f"Mean {names['outcome']}, ± 1 error")
    legend_above(figure, axes)
    return figure


FIGURES = {figure.__name__: figure for figure in (estimates, balance, support, bins, sensitivity, distributions, means)}

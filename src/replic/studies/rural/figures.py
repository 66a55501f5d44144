"""The figures of the rural study."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from replic.additive.plots import draw_surface
from replic.core.density import bcv_bandwidth, kernel_density
from replic.display.plots import absent
from replic.display.theme import BLUE, GREEN, GREY, INK, RED, legend_above, panels, stamp, themed
from replic.report.tables import SIMULATED_LABEL
from replic.studies.rural.names import CONTRASTS, PARAMETRIC, change, is_stand_in

_FOUR_MODELS = {
    "1: linear": ("linear", "naive"),
    "2: interactions": ("interactions", "naive"),
    "3: interactions, mixture": ("interactions", "mixture"),
    "4: additive mixture": ("additive", "mixture"),
}
_AXES = {"xlabel": "SIZE (employees in 1993)", "ylabel": "DENSITY (inhabitants per km²)"}


def _labelled(figure: Figure, source: pd.DataFrame) -> Figure:
    if is_stand_in(source):
        stamp(figure, SIMULATED_LABEL)
    return figure


@themed
def _first_year(municipalities: pd.DataFrame, bars: bool) -> Figure:
    changes = change(municipalities, 1994).to_numpy()
    moved, grid, share = changes[changes != 0], np.linspace(-25, 25, 400), np.mean(changes != 0)
    figure, (axes,) = panels(height=3.1)
    axes.plot(0, 1 - share, "o", color=RED, label="Probability of no change")
    axes.plot(grid, share * kernel_density(moved, grid, bcv_bandwidth(moved)), label="Density, BCV bandwidth")
    if bars:
        values, counts = np.unique(moved[np.abs(moved) <= 25], return_counts=True)
        axes.vlines(values, 0, counts / len(changes), color=GREY, label="Probability of each change")
    else:
        spread = min(moved.std(ddof=1), np.ptp(np.quantile(moved, [0.25, 0.75])) / 1.34)
        density = share * kernel_density(moved, grid, 0.9 * spread * len(moved) ** -0.2)
        axes.plot(grid, density, "--", color=GREEN, linewidth=1.1, label="Density, Silverman's bandwidth")
    axes.set(xlabel="Change in employees, 1993 to 1994", ylabel="Probability, or density", ylim=(0, None))
    legend_above(figure, axes)
    return _labelled(figure, municipalities)


def panel_figure_1(municipalities: pd.DataFrame) -> Figure:
    return _first_year(municipalities, bars=True)


def figure_2(municipalities: pd.DataFrame) -> Figure:
    return _first_year(municipalities, bars=False)


@themed
def panel_figure_6(units: pd.DataFrame) -> Figure:
    figure, axes = panels(3, 3, height=5.2)
    for panel, ((specification, contrast), rows) in zip(
        axes, units.groupby(["specification", "contrast"], sort=False), strict=True
    ):
        relative = (rows["mixture"] / rows["naive"] - 1).to_numpy()
        low, high = np.quantile(relative, [0.02, 0.98])
        # The ratio explodes where the naive effect is near zero, which would swamp the bandwidth.
        grid, central = (
            np.linspace(low, high + 0.15 * (high - low), 200),
            relative[(relative >= low) & (relative <= high)],
        )
        panel.plot(grid, kernel_density(relative, grid, bcv_bandwidth(central)), linewidth=1.1)
        panel.axvline(0, color=GREY, linewidth=0.8)
        panel.set(title=f"{contrast}, model {PARAMETRIC[specification]}", ylim=(0, None))
    figure.supxlabel("Mixture effect over naive effect, less one")
    figure.supylabel("Density")
    return _labelled(figure, units)


@themed
def _contours(surfaces: pd.DataFrame, keys: list[str], rows: int, columns: int, height: float) -> Figure:
    figure, axes = panels(rows, columns, height=height, sharex=True, sharey=True)
    limit = surfaces["estimate"].abs().quantile(0.98)
    for panel, (names, grid) in zip(axes, surfaces.set_index(["SIZE", "DENSITY"]).groupby(keys), strict=True):
        filled = draw_surface(panel, grid["estimate"], limit)
        if "truth" in grid and np.ptp(grid["truth"].to_numpy()) > 1:
            truth = grid["truth"].unstack(0)
            panel.clabel(
                panel.contour(truth.columns, truth.index, truth, levels=3, colors=INK, linewidths=0.6), fontsize=6
            )
        panel.set_title(", ".join(map(str, names)))
    figure.colorbar(filled, ax=axes, label="Employees, about the group's mean effect", shrink=min(1, 4 / height))
    figure.supxlabel(_AXES["xlabel"])
    figure.supylabel(_AXES["ylabel"])
    return _labelled(figure, surfaces)


def figure_3(surfaces: pd.DataFrame) -> Figure:
    return _contours(surfaces, ["period", "contrast"], surfaces["period"].nunique(), 3, 10)


@themed
def figure_a1(spillover_surfaces: pd.DataFrame) -> Figure:
    if spillover_surfaces["estimate"].notna().any():
        return _contours(
            spillover_surfaces.assign(kind="All neighbours " + spillover_surfaces["neighbours"]), ["kind"], 1, 2, 3.1
        )
    return absent("rural_neighbours.csv")


def _path(axes: Axes, rows: pd.DataFrame) -> None:
    axes.plot(rows["period"], rows["estimate"], color=BLUE, label="Estimate")
    axes.fill_between(rows["period"], rows["conf_low"], rows["conf_high"], alpha=0.2, linewidth=0, label="95% interval")
    if is_stand_in(rows):
        axes.plot(rows["period"], rows["truth"], color=INK, linestyle=(0, (1, 1.2)), label="Truth")
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.set_xticks([1995, 1998, 2001])


@themed
def _paths(by_row: dict[str, pd.DataFrame], contrasts: list[str], sharey: str) -> Figure:
    figure, axes = panels(len(by_row), len(contrasts), height=1.3 + 1.4 * len(by_row), sharex=True, sharey=sharey)
    for number, (label, rows) in enumerate(by_row.items()):
        for panel, contrast in zip(axes[number * len(contrasts) :], contrasts, strict=False):
            _path(panel, rows[rows["contrast"] == contrast])
            panel.set_title(
                "" if number else "Change with no policy" if contrast == "No policy" else f"Effect of {contrast}"
            )
        axes[number * len(contrasts)].set_ylabel(label)
    figure.supxlabel("Year")
    figure.supylabel("Employees")
    legend_above(figure, axes[0])
    return _labelled(figure, rows)


def figure_4(paths: pd.DataFrame) -> Figure:
    additive = paths[(paths["specification"] == "additive") & (paths["row"] != "Average")]
    return _paths(dict(list(additive.groupby("row"))), ["No policy", *CONTRASTS], "none")


def figure_5(paths: pd.DataFrame) -> Figure:
    place = paths[paths["row"] == "Municipality 3"].set_index(["specification", "model"]).sort_index(kind="stable")
    by_model = {
        f"Model {label}".replace(": ", "\n"): place.loc[key].sort_values("period")
        for label, key in _FOUR_MODELS.items()
    }
    return _paths(by_model, ["No policy", *CONTRASTS], "col")


def average_effects(paths: pd.DataFrame) -> Figure:
    return _paths({"": paths[paths["row"] == "Average"]}, list(CONTRASTS), "all")

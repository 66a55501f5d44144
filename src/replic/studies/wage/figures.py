"""The figures of the wage study."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from replic.core.density import bcv_bandwidth, kernel_density
from replic.display.theme import BLUE, GREY, INK, RED, legend_above, panels, stamp, themed
from replic.report.tables import SIMULATED_LABEL, number


@themed
def figure_2(scenarios: pd.DataFrame) -> Figure:
    figure, axes = panels(2, 4, height=4.4, sharex=True)
    for panel, (slope, curve) in zip(axes, scenarios.groupby("slope", sort=False), strict=True):
        x = curve["x"]
        panel.plot(x, curve["truth"], color=INK, linestyle=(0, (1, 1.2)), label="True mean", zorder=3)
        panel.plot(x, curve["estimate"], color=BLUE, linewidth=1.1, label="Zero-inflated fit")
        panel.fill_between(x, curve["conf_low"], curve["conf_high"], alpha=0.3, linewidth=0, label="95% interval")
        panel.plot(x, curve["linear"], color=RED, linestyle="--", linewidth=1.1, label="Linear fit")
        panel.set_title(f"θ = {number(slope, 1)}")
    figure.supxlabel("Regressor x")
    figure.supylabel("Expected outcome")
    legend_above(figure, axes[0])
    stamp(figure, SIMULATED_LABEL)
    return figure


@themed
def figure_3(coverage: pd.DataFrame) -> Figure:
    figure, axes = panels(2, 4, height=4.0, sharex=True, sharey=True)
    margin = 1.96 * np.sqrt(0.95 * 0.05 / coverage["samples"].iloc[0])
    for panel, (slope, curve) in zip(axes, coverage.groupby("slope", sort=False), strict=True):
        panel.plot(curve["x"], curve["coverage"], label="Coverage", zorder=3)
        panel.axhline(0.95, color=INK, linestyle="--", linewidth=0.8, label="Nominal level")
        panel.axhspan(
            0.95 - margin, min(0.95 + margin, 1), color=GREY, alpha=0.2, linewidth=0, label="Monte Carlo noise (95%)"
        )
        panel.set_title(f"θ = {number(slope, 1)}")
    axes[0].set_ylim(min(0.85, coverage["coverage"].min() - 0.01), 1.003)
    figure.supxlabel("Regressor x")
    figure.supylabel("Share of intervals that hold the true mean")
    legend_above(figure, axes[0])
    stamp(figure, SIMULATED_LABEL)
    return figure


@themed
def figure_4(effects: pd.DataFrame) -> Figure:
    changes = effects["wage_change"].to_numpy()
    nonzero, zeros = changes[changes != 0], np.mean(changes == 0)
    grid = np.linspace(np.quantile(nonzero, 0.002), np.quantile(nonzero, 0.998), 600)
    density = (1 - zeros) * kernel_density(nonzero, grid, bcv_bandwidth(nonzero))
    figure, (axes,) = panels(height=3.2)
    axes.plot(grid, density, label=f"Density of the changes ({1 - zeros:.1%} of rows)")
    axes.fill_between(grid, density, alpha=0.12)
    axes.plot(0, zeros, "o", color=RED, clip_on=False, zorder=4, label=f"Probability of no change ({zeros:.1%})")
    axes.set(xlabel="Yearly change in wage (log points)", ylabel="Density, or probability", ylim=(0, None))
    legend_above(figure, axes)
    return figure


@themed
def figure_5(effects: pd.DataFrame) -> Figure:
    curves = {
        "without_year_effects": ("Year effects left out (the paper's)", BLUE, "-"),
        "with_year_effects": ("Year effects included", RED, "--"),
    }
    values = effects[list(curves)].to_numpy()
    grid = np.linspace(values.min() - 0.003, values.max() + 0.003, 700)
    figure, (axes,) = panels(height=3.2)
    for column, (label, colour, dashes) in zip(values.T, curves.values(), strict=True):
        density = kernel_density(column, grid, bcv_bandwidth(column))
        axes.plot(grid, density, color=colour, linestyle=dashes, label=f"{label}: mean {column.mean():.3f}")
        axes.axvline(column.mean(), color=colour, linestyle=":", linewidth=1)
    axes.set(xlabel="Partial effect of log experience on the log wage (elasticity)", ylabel="Density", ylim=(0, None))
    legend_above(figure, axes)
    return figure

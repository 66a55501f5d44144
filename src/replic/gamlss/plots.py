"""Figures of a distributional regression."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import ndtr

from replic.core.arrays import FloatArray
from replic.display.theme import BLUE, GREY, INK, RED, legend_above, panels, themed
from replic.gamlss.diagnostics import normal_scores


def draw_qq(axes: Axes, residuals: FloatArray) -> None:
    scores = normal_scores(len(residuals))
    axes.plot(scores, np.sort(residuals), ".", markersize=3, rasterized=True)
    axes.axline((0, 0), slope=1, color=INK, linewidth=0.8)
    axes.set(xlabel="Standard normal quantile", ylabel="Quantile residual")


def draw_worm(axes: Axes, residuals: FloatArray) -> None:
    """The Q-Q plot less its diagonal, with a pointwise 95% band."""
    scores = normal_scores(len(residuals))
    margin = 1.96 * np.sqrt(ndtr(scores) * ndtr(-scores) / len(scores) * 2 * np.pi) * np.exp(scores**2 / 2)
    axes.fill_between(scores, -margin, margin, color=GREY, alpha=0.25, linewidth=0, rasterized=True)
    axes.plot(scores, np.sort(residuals) - scores, ".", markersize=3, rasterized=True)
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.set(xlabel="Standard normal quantile", ylabel="Deviation, with 95% band")


def draw_distributions(axes: Axes, curves: pd.DataFrame, kind: str) -> None:
    for arm, colour, dashes in (("untreated", RED, "--"), ("treated", BLUE, "-")):
        axes.plot(curves["outcome"], curves[f"{arm}_{kind}"], color=colour, linestyle=dashes, label=arm.capitalize())
    axes.set_ylim(0, None)


@themed
def residual_plots(residuals: FloatArray) -> Figure:
    figure, (left, right) = panels(1, 2, height=3.3)
    draw_qq(left, residuals)
    draw_worm(right, residuals)
    left.set_title("Q-Q plot")
    right.set_title("Worm plot")
    return figure


@themed
def distributions(curves: pd.DataFrame, outcome: str, discrete: bool) -> Figure:
    figure, (left, right) = panels(1, 2, height=3.3)
    draw_distributions(left, curves, "density")
    draw_distributions(right, curves, "cdf")
    if discrete:
        for axes, steps in ((left, "steps-mid"), (right, "steps-post")):
            axes.locator_params(axis="x", integer=True)
            for line in axes.lines:
                line.set(drawstyle=steps)
    left.set(xlabel=outcome, ylabel="Probability" if discrete else "Density")
    right.set(xlabel=outcome, ylabel="Cumulative probability")
    legend_above(figure, left)
    return figure

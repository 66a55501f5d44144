"""The figures of the Progresa study."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from replic.bootstrap.intervals import quantiles
from replic.display.theme import BLUE, GREY, INK, RED, legend_above, panels, stamp, themed
from replic.gamlss.plots import draw_distributions, draw_qq, draw_worm
from replic.report.tables import SIMULATED_LABEL
from replic.studies.progresa.names import MEASURES, SAMPLES, TABLE_OF, is_stand_in, sample_of
from replic.studies.progresa.tables import resampled

_CONSUMPTION = "Food consumption (pesos per adult equivalent)"
_GINI = list(MEASURES).index("gini")


def _labelled(figure: Figure, source: pd.DataFrame) -> Figure:
    if is_stand_in(source):
        stamp(figure, SIMULATED_LABEL)
    return figure


@themed
def figure_1(source: pd.DataFrame, households: pd.DataFrame) -> Figure:
    consumption = sample_of(households, "ineligibles")["consumption"]
    figure, (left, right) = panels(1, 2, height=2.9)
    top = 1500
    left.hist(consumption, bins=50, range=(0, top))
    left.set(xlabel=_CONSUMPTION, ylabel="Households")
    left.text(1, 0.1, f"{(consumption > top).sum()} more above {top:,}", ha="right", transform=left.transAxes)
    right.hist(np.log(consumption), bins=50)
    right.set(xlabel="Log of food consumption", ylabel="Households")
    return _labelled(figure, source)


@themed
def figure_2(source: pd.DataFrame, residuals: pd.DataFrame) -> Figure:
    figure, axes = panels(2, 2, height=5.2, sharex=True, sharey="row")
    for position, (family, title) in enumerate({"lognormal": "Log-normal", "singh_maddala": "Singh-Maddala"}.items()):
        draw_qq(axes[position], residuals[family].to_numpy())
        draw_worm(axes[2 + position], residuals[family].to_numpy())
        axes[position].set_title(title)
    for panel in axes:
        panel.label_outer()
    return _labelled(figure, source)


@themed
def _densities(source: pd.DataFrame, curves: pd.DataFrame, sample: str) -> Figure:
    figure, (axes,) = panels(height=2.9)
    draw_distributions(axes, curves[curves["sample"] == sample], "density")
    axes.axvline(source["poverty_line"][0], color=GREY, linestyle=":", label="Poverty line")
    axes.set(xlabel=_CONSUMPTION, ylabel="Density", xlim=(0, None))
    legend_above(figure, axes)
    return _labelled(figure, source)


def figure_3(source: pd.DataFrame, curves: pd.DataFrame) -> Figure:
    return _densities(source, curves, "ineligibles")


def figure_s1(source: pd.DataFrame, curves: pd.DataFrame) -> Figure:
    return _densities(source, curves, "eligibles")


def figure_s2(source: pd.DataFrame, curves: pd.DataFrame) -> Figure:
    return _densities(source, curves, "all")


@themed
def figure_s3(source: pd.DataFrame, draws: pd.DataFrame) -> Figure:
    gini = resampled(draws, "ineligibles", "correct")[:, _GINI]
    figure, (box, bars) = panels(2, 1, height=3.2, sharex=True, height_ratios=[1, 4])
    box.boxplot(gini[np.isfinite(gini)], orientation="horizontal", widths=0.6, medianprops={"color": BLUE})
    box.set_axis_off()
    bars.hist(gini[np.isfinite(gini)], bins=30)
    bars.set(xlabel="Effect on the Gini coefficient", ylabel="Bootstrap draws")
    return _labelled(figure, source)


@themed
def figure_s4(source: pd.DataFrame, draws: pd.DataFrame) -> Figure:
    gini = resampled(draws, "ineligibles", "correct")[:, [_GINI]]
    counts = np.unique(np.linspace(min(10, len(gini)), len(gini), 500).astype(int))
    low, high = np.hstack([quantiles(gini[:count], [0.025, 0.975]) for count in counts])
    figure, (axes,) = panels(height=2.9)
    axes.plot(counts, high, label="Upper bound")
    axes.plot(counts, low, linestyle="--", label="Lower bound")
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.set(xlabel="Bootstrap draws", ylabel="Effect on the Gini coefficient")
    legend_above(figure, axes)
    return _labelled(figure, source)


@themed
def published_intervals(
    source: pd.DataFrame, effects: pd.DataFrame, draws: pd.DataFrame, audit: pd.DataFrame
) -> Figure:
    published = audit.set_index(["exhibit", "claim"])["published"].astype(float)
    titles = {
        "mean": "Mean (pesos)",
        "variance": "Variance (pesos²)",
        "gini": "Gini coefficient",
        "vulnerability": "Vulnerability",
    }
    figure, axes = panels(2, 2, height=4.6, sharey=True)
    for panel, (term, title) in zip(axes, titles.items(), strict=True):
        for height, sample in enumerate(SAMPLES):
            fit, column = effects.set_index(["sample", "term"]).loc[sample, term], list(MEASURES).index(term)
            correct, script = (
                quantiles(resampled(draws, sample, way), [0.025, 0.975])[:, column] for way in ("correct", "script")
            )
            ways = [
                ("Rebuilt", BLUE, "o", fit["estimate"], *correct),
                ("The script's way", RED, "s", fit["script_estimate"], *script),
            ]
            if not is_stand_in(source):
                claims = [f"{MEASURES[term]} / {part}" for part in ("Estimate", "Lower bound", "Upper bound")]
                ways.insert(1, ("Published", INK, "D", *published[f"table_{TABLE_OF[sample]}"][claims]))
            for offset, (label, colour, marker, estimate, low, high) in enumerate(ways):
                y = height + 0.22 * (offset - 1)
                panel.plot(estimate, y, marker, color=colour, markersize=4, label=None if height else label)
                panel.hlines(y, low, high, color=colour, linewidth=1.3)
        panel.axvline(0, color=GREY, linewidth=0.8)
        panel.locator_params(axis="x", nbins=5)
        panel.set(
            xlabel=f"Effect on: {title}",
            yticks=range(3),
            yticklabels=[name.capitalize() for name in SAMPLES],
            ylim=(2.5, -0.5),
        )
    legend_above(figure, axes[0])
    return _labelled(figure, source)


@themed
def nsw_distributions(nsw_curves: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=3.0)
    draw_distributions(axes, nsw_curves, "cdf")
    axes.set(xlabel="Earnings in 1978 (thousands of 1982 dollars)", ylabel="Cumulative probability")
    legend_above(figure, axes)
    return figure

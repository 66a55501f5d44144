"""A figure for each of the classic designs."""

import pandas as pd
from matplotlib.figure import Figure

from replic.designs import plots
from replic.display.plots import absent
from replic.display.theme import GREY, INK, legend_above, panels, stamp, themed
from replic.report.tables import SIMULATED_LABEL

_SENATE = {"running": "Democratic margin (points)", "outcome": "Later vote share (%)"}


def experiment_quantiles(nsw_quantiles: pd.DataFrame) -> Figure:
    return plots.estimates(nsw_quantiles, {"outcome": "1978 earnings (dollars)"})


def balance(balance: pd.DataFrame) -> Figure:
    return plots.balance(balance, {})


def support(support: pd.DataFrame) -> Figure:
    return plots.support(support, {})


def complier_distributions(compliers: pd.DataFrame) -> Figure:
    return plots.distributions(compliers, {"outcome": "Net financial assets (thousands of dollars)"})


def discontinuity(bins: pd.DataFrame) -> Figure:
    return plots.bins(bins, _SENATE)


def bandwidths(sensitivity: pd.DataFrame) -> Figure:
    return plots.sensitivity(sensitivity, {"running": "margin", "outcome": "the vote share (points)"})


@themed
def training_quantiles(abadie_angrist_imbens: pd.DataFrame) -> Figure:
    if not abadie_angrist_imbens["present"].all():
        return absent("jtpa.tab")
    figure, axes = panels(1, 2, height=3, sharey=True)
    for panel, (sex, rows) in zip(axes, abadie_angrist_imbens.query("column != 'Mean'").groupby("panel"), strict=True):
        for (_, curve), label, style in zip(
            rows.groupby("row"), ("For compliers", "Quantile regression"), ("o-", "s--"), strict=True
        ):
            panel.plot(curve["column"].astype(float), curve["estimate"], style, markersize=4, label=label)
        panel.set(title=sex, xlabel="Quantile")
    axes[0].set(ylabel="Effect on earnings (dollars)", ylim=(0, None))
    legend_above(figure, axes[0])
    return figure


@themed
def class_size(classes: pd.DataFrame) -> Figure:
    if classes.empty:
        return absent("angrist_lavy_final5.dta")
    means = classes.groupby("c_size")[["classize", "rule"]].mean()
    figure, (axes,) = panels(height=3)
    axes.plot(means.index, means["rule"], color=GREY, linestyle="--", label="Maimonides' rule")
    axes.plot(means.index, means["classize"], ".", markersize=4, label="Mean class size")
    axes.set(xlabel="Pupils enrolled in the grade", ylabel="Pupils per class")
    legend_above(figure, axes)
    return figure


def minimum_wage(card_krueger: pd.DataFrame) -> Figure:
    if not card_krueger["present"].all():
        return absent("card_krueger_public.dat")
    cells = card_krueger.query("row in ('Before', 'After') and column != 'Difference'")
    return plots.means(cells.rename(columns={"row": "period", "column": "group"}), {"outcome": "employees per store"})


@themed
def marginal_effects(truths: pd.DataFrame) -> Figure:
    curve = truths[truths["term"] == "marginal_effect"]
    figure = plots.estimates(curve, {"outcome": "the outcome", "tau": "Unobserved resistance to treatment"})
    figure.axes[0].plot(curve["tau"], curve["truth"], color=INK, linestyle=":", label="Truth")
    figure.legends.clear()
    legend_above(figure, figure.axes[0])
    stamp(figure, SIMULATED_LABEL)
    return figure

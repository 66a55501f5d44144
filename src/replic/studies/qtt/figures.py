"""The figures of the minimum wage application."""

import pandas as pd
from matplotlib.figure import Figure

from replic.qtt import plots
from replic.studies.qtt.tables import main_panel

_OUTCOME, _LEVEL = "log teen employment", 0.95


def _chosen(table: pd.DataFrame, by: str, source: str | None = None) -> pd.DataFrame:
    source = source or main_panel(table)
    rows = table[(table["source"] == source) & (table["variant"] == "unconditional") & (table["by"] == by)]
    return rows.dropna(axis=1, how="all").convert_dtypes(convert_floating=False)


def overall_effects(quantiles: pd.DataFrame, means: pd.DataFrame) -> Figure:
    return plots.effect_curves(_chosen(quantiles, "overall"), _chosen(means, "overall"), _OUTCOME, _LEVEL)


def cohort_effects(quantiles: pd.DataFrame, means: pd.DataFrame) -> Figure:
    return plots.effect_curves(_chosen(quantiles, "cohort"), _chosen(means, "cohort"), _OUTCOME, _LEVEL)


def mpdta_effects(quantiles: pd.DataFrame, means: pd.DataFrame) -> Figure:
    return plots.effect_curves(
        _chosen(quantiles, "cohort", "mpdta"), _chosen(means, "cohort", "mpdta"), _OUTCOME, _LEVEL
    )


def event_study(quantiles: pd.DataFrame) -> Figure:
    return plots.event_study(_chosen(quantiles, "event_time").query("tau in (0.1, 0.5, 0.9)"), _OUTCOME, _LEVEL)


def distributions(curves: pd.DataFrame) -> Figure:
    return plots.distribution_curves(curves, _OUTCOME)

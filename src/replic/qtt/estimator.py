"""Distributional difference-in-differences with many periods (Ciaccio; Callaway, Li and Oka, 2018)."""

from collections.abc import Sequence
from numbers import Integral

import numpy as np
import pandas as pd

from replic.bootstrap.engine import Bootstrap, check_inference
from replic.bootstrap.intervals import report_failures
from replic.bootstrap.schemes import Cluster, Multiplier
from replic.core.arrays import FloatArray
from replic.core.errors import EstimationError, InputError, Notices, counted, listing, require_choice
from replic.qtt.analysis import Analysis
from replic.qtt.cells import Options, Planner
from replic.qtt.counterfactual import METHODS
from replic.qtt.panel import Staggered
from replic.qtt.result import QttResult

_NAMES = {"copula": "Copula invariance", "cic": "Changes-in-changes", "qdid": "Quantile DID"}


def staggered_qtt(
    data: pd.DataFrame,
    *,
    outcome: str,
    unit: str | None,
    time: str,
    cohort: str,
    covariates: str = "",
    conditioning: str = "propensity",
    method: str = "copula",
    comparison: str = "never",
    anticipation: int = 0,
    placebos: bool = False,
    taus: Sequence[float] | None = None,
    mid_ranks: bool = False,
    cluster: str | None = None,
    weights: str | None = None,
    bootstrap: str = "pairs",
    draws: int = 499,
    seed: int = 0,
    level: float = 0.95,
) -> QttResult:
    """QTT(g, t, tau): the quantile of cohort g's outcomes in period t, less that of the outcomes it would have had.

    Args:
        unit: the column of unit identifiers; None for repeated cross sections.
        cohort: the period in which a unit's treatment starts; 0, empty or Inf if it never does.
        covariates: such as ``"age + C(region)"``, measured in the base period.
        conditioning: ``"propensity"`` reweights the changes (Proposition 1). ``"cells"``, for discrete covariates,
            and ``"regression"``, for continuous ones, condition the copula too (Proposition 2).
        method: ``"copula"``, ``"cic"`` (changes-in-changes) or ``"qdid"`` (quantile DID).
        comparison: ``"never"`` or ``"not_yet"`` treated.
        anticipation: how many periods before adoption units may already react.
        placebos: also estimate the periods before the base period, where the effect should be zero.
        taus: by default 0.05, 0.10, ... 0.95.
        mid_ranks: rank a unit at the middle of its step of the CDF, which removes most of the small-sample bias.
        cluster: a column that is constant within units; by default units are resampled.
        bootstrap: ``"pairs"``, or ``"multiplier"`` for exponential weights, which never empty a small group.
    """
    check_inference(draws, seed, level)
    options = Options(method, conditioning, comparison, anticipation, placebos, mid_ranks)
    _check(options, bool(covariates), unit is not None)
    require_choice("bootstrap", bootstrap, ("pairs", "multiplier"))
    if not isinstance(covariates, str | None):
        raise InputError(f"covariates must be one string, such as 'age + C(region)', not {covariates!r}")
    levels, notices = _levels(taus), Notices()
    panel = Staggered(data, outcome, unit, time, cohort, covariates, cluster, weights, notices)
    clusters = int(panel.clusters.max()) + 1
    scheme = Cluster(panel.clusters, Multiplier(clusters) if bootstrap == "multiplier" else None)
    analysis = Analysis(Planner(panel, options, notices), levels, Bootstrap(scheme, seed, "qtt", 1), draws)
    _report_missing(analysis.table, notices)
    resampled, failed = np.empty((0, *analysis.estimates.shape)), 0
    if draws:
        analysis.planner.warn_of_few_clusters(analysis.cells, f"clusters of {cluster!r}" if cluster else "units")
        resampled = analysis.resample(analysis.summaries)
        cause = "a resample lost a group or its overlap; the multiplier bootstrap avoids that"
        failed = report_failures(analysis.estimates.ravel(), resampled.reshape(draws, -1), notices, cause)
    given = f", given {covariates} by {conditioning}" if covariates else ""
    inference = f"{level * 100:g}% intervals from {draws:,} {bootstrap} bootstrap draws" if draws else "no bootstrap"
    return QttResult(
        observations=len(panel.outcomes),
        units=panel.size,
        level=level,
        draws=draws,
        failed_draws=failed,
        _analysis=analysis,
        _draws=resampled,
        _description=(
            f"{_NAMES[method]}{given}; compared with the {comparison.replace('_', ' ')} treated",
            f"{counted(panel.size, 'unit' if unit else 'row')}; "
            f"{inference}{f', clustered by {cluster}' if cluster and draws else ''}",
        ),
        notices=tuple(notices.messages),
    )


def _levels(taus: Sequence[float] | None) -> FloatArray:
    try:
        levels = np.arange(1, 20) / 20 if taus is None else np.unique(np.asarray(taus, dtype=float))
    except (TypeError, ValueError):
        raise InputError(f"taus must be a list of numbers, such as [0.25, 0.5], not {taus!r}") from None
    if not len(levels) or not ((levels > 0) & (levels < 1)).all():
        raise InputError(f"each tau must lie strictly between 0 and 1, not {listing(levels) or 'an empty list'}")
    return levels


def _check(options: Options, has_covariates: bool, is_panel: bool) -> None:
    require_choice("method", options.method, METHODS)
    require_choice("conditioning", options.conditioning, ("propensity", "cells", "regression"))
    require_choice("comparison", options.comparison, ("never", "not_yet"))
    if not isinstance(options.anticipation, Integral) or options.anticipation < 0:
        raise InputError(f"anticipation must be a whole number of periods from 0, not {options.anticipation!r}")
    if not has_covariates and options.conditioning != "propensity":
        raise InputError(f"conditioning by {options.conditioning} needs covariates")
    if has_covariates and options.method != "copula" and options.conditioning != "cells":
        raise InputError(f"the method {options.method} takes covariates only with conditioning by cells")
    if has_covariates and not is_panel and options.conditioning == "propensity":
        raise InputError("cross sections have no changes to reweight; set the conditioning to cells or regression")


def _report_missing(cells: pd.DataFrame, notices: Notices) -> None:
    missing = cells[cells["note"] != ""]
    reasons = [
        f"cohort {cohort} in {listing(rows['period'])}: {note}"
        for (cohort, note), rows in missing.groupby(["cohort", "note"], sort=False)
    ]
    if not (cells["event_time"][cells["note"] == ""] >= 0).any():
        raise EstimationError(f"no treated cell can be estimated. {'; '.join(reasons[:4])}")
    for reason in reasons:
        notices.add(f"no estimate for {reason}")

"""Generalised additive models for location, scale and shape (Rigby and Stasinopoulos, 2005)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from replic.bootstrap.engine import check_inference
from replic.bootstrap.intervals import report_failures
from replic.core.errors import InputError, Notices, require_choice
from replic.gamlss.families.registry import family_named
from replic.gamlss.model import Model
from replic.gamlss.result import GamlssResult


def fit_gamlss(
    data: pd.DataFrame,
    formula: str,
    *,
    family: str,
    formulas: Mapping[str, str] | None = None,
    links: Mapping[str, str] | None = None,
    neighbours: pd.DataFrame | None = None,
    cluster: str | None = None,
    weights: str | None = None,
    covariance: str | None = None,
    poverty_line: float | None = None,
    bootstrap: str = "pairs",
    draws: int = 0,
    seed: int = 0,
    level: float = 0.95,
    max_steps: int = 200,
) -> GamlssResult:
    """Fits g_k(theta_k) = x_k'beta_k for each parameter theta_k of the outcome's distribution, by maximum likelihood.

    Args:
        formula: the outcome, and the regressors of every parameter that ``formulas`` does not name. Terms may be
            ``s(x)``, ``te(longitude, latitude)``, ``s(unit, bs='re')`` or ``s(region, bs='mrf')``.
        neighbours: for ``mrf``, two columns of regions that share a border.
        family: such as ``"gamma"``, ``"singh_maddala"`` or ``"zero_adjusted_lognormal"``.
        formulas: regressors by parameter, such as ``{"sigma": "d", "tau": "1"}``.
        links: links by parameter, in place of the family's.
        cluster: a column whose groups may be correlated.
        weights: a column of sampling weights.
        covariance: ``"hessian"`` or ``"robust"``; by default robust if there are clusters or weights.
        poverty_line: for the vulnerability measure; by default 60% of the outcome's median.
        bootstrap: ``"pairs"`` resamples rows or clusters, ``"parametric"`` draws outcomes from the fit, and
            ``"score"`` flips the signs of the rows' or clusters' scores and refits nothing.
            ``"random_effects"`` is parametric, with new random effects in each draw.
        draws: bootstrap draws. With 0, errors are analytic and intervals normal.
    """
    check_inference(draws, seed, level)
    covariance = covariance or ("robust" if cluster or weights else "hessian")
    require_choice("covariance", covariance, ("hessian", "robust"))
    require_choice("bootstrap", bootstrap, ("pairs", "parametric", "random_effects", "score"))
    if cluster and (covariance == "hessian" or bootstrap in ("parametric", "random_effects")):
        raise InputError(
            "Hessian errors and the parametric bootstrap take rows as independent, so they allow no `cluster`"
        )
    if poverty_line is not None and not np.isfinite(poverty_line):
        raise InputError(f"the poverty line must be a number, not {poverty_line!r}")
    notices = Notices()
    model = Model(
        data,
        formula,
        family_named(family),
        formulas or {},
        links or {},
        cluster,
        weights,
        max_steps,
        notices,
        neighbours,
    )
    refits, resamples, failed = np.empty((0, model.size)), None, 0
    if draws:
        resamples, refit = model.bootstrap(bootstrap, seed, "gamlss")
        refits = resamples.run(refit, range(draws), progress=True)
        failed = report_failures(model.coefficients, refits, notices, "no convergence, or a regressor did not vary")
        if model.refits_at_edge:
            notices.add(
                f"in {model.refits_at_edge:,} of {draws:,} bootstrap draws a parameter ran to the edge of its range. "
                "They are kept: effects on measures are at their limit, but coefficients' errors are inflated"
            )
    if poverty_line is None:
        median = (
            np.quantile(model.y, 0.5, weights=model.weights, method="inverted_cdf") if weights else np.median(model.y)
        )
        poverty_line = 0.6 * float(median)
    errors = (
        f"{draws:,} {bootstrap} bootstrap draws" if draws else f"{covariance.replace('hess', 'Hess')} standard errors"
    )
    if cluster:
        errors += f", clustered by {cluster} ({model.clusters.max() + 1:,} clusters)"
    deviance = -2 * model.log_likelihood
    return GamlssResult(
        family=family,
        observations=len(model.y),
        converged=model.converged,
        deviance=deviance,
        degrees_of_freedom=model.freedom,
        aic=deviance + 2 * model.freedom,
        bic=deviance + float(np.log(len(model.y))) * model.freedom,
        poverty_line=poverty_line,
        level=level,
        draws=draws,
        failed_draws=failed,
        _model=model,
        _covariance=model.covariance(covariance == "robust"),
        _draws=refits,
        _resamples=resamples if bootstrap == "pairs" else None,
        _description=f"{level * 100:g}% intervals from {errors}",
        notices=tuple(notices.messages),
    )

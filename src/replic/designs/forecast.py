"""Ex-ante evaluation, and averaging over models (Llull, sections IX.A and IX.C)."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np
import pandas as pd
from scipy.special import softmax

from replic.core.arrays import FloatArray
from replic.core.errors import DroppedRowsWarning, EstimationError, InputError, counted, require_choice
from replic.core.linalg import independent_columns
from replic.data.columns import numeric
from replic.designs.linear import Linear, Score
from replic.designs.result import DesignResult
from replic.designs.sample import Inference, Sample
from replic.smooth.bases import Spline


def subsidy_forecast(
    data: pd.DataFrame,
    *,
    outcome: str,
    price: str,
    subsidy: float,
    covariates: str = "",
    method: str = "probit",
    **options: Unpack[Inference],
) -> DesignResult:
    """The rise in a binary outcome if its ``price``, a tuition or a forgone wage, fell by the subsidy.

    ``"probit"`` is linear in the price (equation 150). ``"flexible"`` has a natural spline in it, and forecasts only
    for the rows whose net price is within the observed range (equation 147).
    """
    require_choice("method", method, ("probit", "flexible"))
    if not np.isfinite(subsidy):
        raise InputError(f"the subsidy must be a finite number, not {subsidy!r}")
    sample = Sample(data, [outcome, price], [covariates], options, 499, yes_or_no=True)
    cost, controls, counted_rows = (
        numeric(sample.rows, price),
        sample.design(covariates)[0],
        np.ones(len(sample.y), bool),
    )
    if len(np.unique(cost)) < (2 if method == "probit" else 6):
        raise InputError(f"{price!r} varies too little to forecast from; use an opportunity cost, such as a wage offer")
    prices = [cost[:, None], cost[:, None] - subsidy]
    if method == "flexible":
        spline = Spline(cost, 6, "cr")
        prices, counted_rows = (
            [spline(each[:, 0])[:, 1:] for each in prices],
            (cost - subsidy >= cost.min()) & (cost - subsidy <= cost.max()),
        )
        if not counted_rows.any():
            raise EstimationError("no net price is within the observed range; only the probit can extrapolate")
        if outside := int((~counted_rows).sum()):
            sample.notices.add(
                f"no forecast for {counted(outside, 'row')} with a net price out of range", DroppedRowsWarning
            )
    now, then = (np.hstack([controls, each]) for each in prices)
    if not independent_columns(now).all():
        raise InputError(f"{price!r} is determined by the covariates")
    score = Score(now, sample.y, sample.weights, "probit")
    if not score.regression.converged:
        raise EstimationError(f"the price and the covariates predict {outcome!r} perfectly for some rows")

    def statistic(weights: FloatArray) -> FloatArray:
        coefficients = score.coefficients(weights)
        before, after = (
            np.average(score.link.cdf(each @ coefficients), weights=weights * counted_rows) for each in (now, then)
        )
        return np.array([after - before, before, after])

    return sample.result("Subsidy forecast", ["effect", "without_subsidy", "with_subsidy"], statistic)


def model_average(
    data: pd.DataFrame, *, outcome: str, treatment: str, models: Sequence[str], **options: Unpack[Inference]
) -> DesignResult:
    """The treatment's coefficient, averaged over linear models with Schwarz weights (equations 151 to 153).

    Each of the ``models`` is a set of covariates, and all are fitted to the same rows. Without draws the error is the
    posterior one, which adds the spread between the models to the variance within them.
    """
    if isinstance(models, str) or len(models) < 2:
        raise InputError("give at least two models, each a set of covariates such as 'age + educ'")
    sample = Sample(data, [outcome, treatment], models, options, 0)
    dose, size = sample.dose(treatment), len(sample.y)
    designs = [np.column_stack([sample.design(terms)[0], dose]) for terms in models]
    if not all(independent_columns(design)[-1] for design in designs):
        raise InputError(f"{treatment!r} is determined by the covariates of a model")
    fits = [Linear(design, sample.y) for design in designs]

    def table(weights: FloatArray) -> pd.DataFrame:
        spreads = [np.average(fit.residuals(weights) ** 2, weights=weights) for fit in fits]
        bic = size * (np.log(2 * np.pi * np.array(spreads)) + 1) + np.log(size) * np.array(
            [each.shape[1] for each in designs]
        )
        return pd.DataFrame(
            {
                "model": models,
                "estimate": [fit.fit(weights)[-1] for fit in fits],
                "bic": bic,
                "weight": softmax(-bic / 2),
            }
        )

    def statistic(weights: FloatArray) -> FloatArray:
        found = table(weights)
        return np.array([found["estimate"] @ found["weight"]])

    each = table(sample.weights).assign(std_error=[fit.errors(sample.weights, sample.clusters)[-1] for fit in fits])
    variance = each["weight"] @ (each["std_error"] ** 2 + (each["estimate"] - statistic(sample.weights)) ** 2)
    return sample.result("Schwarz-weighted average", ["effect"], statistic, np.sqrt([variance]), {"models": each})

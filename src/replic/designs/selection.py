"""Models of selection into treatment: switching regression and marginal effects (Llull, sections V.D and V.E)."""

from typing import Unpack

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from replic.core.arrays import FloatArray
from replic.core.errors import EstimationError, InputError
from replic.core.linalg import independent_columns
from replic.core.links import LINKS
from replic.designs.instruments import excluded, first_stage
from replic.designs.linear import Linear, Score
from replic.designs.result import DesignResult
from replic.designs.sample import Inference, Sample


class Choice:
    """The probit of the treatment on the covariates and the instruments."""

    def __init__(self, sample: Sample, treatment: str, instruments: str, covariates: str) -> None:
        self.treated, self.controls = sample.binary(treatment), sample.design(covariates)[0]
        self.outside, names = excluded(sample, instruments, self.controls)
        self.details = {"first_stage": first_stage(sample, self.treated, self.controls, self.outside, names)}
        self.score = Score(np.hstack([self.controls, self.outside]), self.treated, sample.weights, "probit")
        if not self.score.regression.converged:
            raise EstimationError(f"the covariates and instruments predict {treatment!r} perfectly for some rows")


def switching_regression(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    instruments: str,
    covariates: str = "",
    **options: Unpack[Inference],
) -> DesignResult:
    """Two steps under joint normality: a probit, then each regime's regression with its inverse Mills ratio.

    ``selection_on_gains`` is the covariance of the unobserved gain with the choice's error.
    """
    sample = Sample(data, [outcome, treatment], [instruments, covariates], options, 499)
    choice = Choice(sample, treatment, instruments, covariates)
    treated, signs = choice.treated, 2 * choice.treated - 1

    def statistic(weights: FloatArray) -> FloatArray:
        mills = signs * LINKS["probit"].derivatives(signs * choice.score.index(weights))[0]
        design = np.column_stack([choice.controls, mills])
        model = Linear(design, sample.y)
        gap = model.fit(weights * treated) - model.fit(weights * (1 - treated))
        groups = [np.average(design @ gap, weights=weights * rows) for rows in (treated, 1 - treated)]
        return np.array([np.average(choice.controls @ gap[:-1], weights=weights), *groups, gap[-1]])

    terms = ["effect", "effect_on_treated", "effect_on_untreated", "selection_on_gains"]
    return sample.result("Switching regression", terms, statistic, details=choice.details)


def marginal_treatment_effects(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    instruments: str,
    covariates: str = "",
    bandwidth: float = 0.25,
    **options: Unpack[Inference],
) -> DesignResult:
    """Local IV (Heckman and Vytlacil, 2005): the slope of the expected outcome in the propensity score.

    The slope is that of a local quadratic with an Epanechnikov kernel, at the covariates' means, for ``tau`` across
    the scores' support. Its integrals are over that support only. The detail ``linearity`` tests a constant effect.
    """
    sample = Sample(data, [outcome, treatment], [instruments, covariates], options, 499)
    choice = Choice(sample, treatment, instruments, covariates)
    score = choice.score(sample.weights)
    low, high = np.quantile(score, [0.01, 0.99])
    grid = np.array([u for u in np.arange(1, 40) / 40 if low <= u <= high])
    if len(np.unique(choice.outside, axis=0)) < 5 or len(grid) < 3 or not bandwidth > 0:
        raise InputError(
            "marginal effects need a positive bandwidth, and an instrument of many values that spreads the score"
        )
    if low > 0.05 or high < 0.95:
        sample.notices.add(
            f"the scores span {low:.2f} to {high:.2f}, so the averages cover that range of resistance only"
        )
    centred = choice.controls[:, 1:] - np.average(choice.controls[:, 1:], axis=0, weights=sample.weights)

    def polynomial(score: FloatArray) -> tuple[FloatArray, Linear]:
        design = np.hstack([centred, centred * score[:, None], np.vander(score - 0.5, 4, increasing=True)])
        if not independent_columns(design).all():
            raise EstimationError("the score hardly varies given the covariates")
        return design, Linear(design, sample.y)

    def statistic(weights: FloatArray) -> FloatArray:
        score = choice.score(weights)
        design, model = polynomial(score)
        adjusted, slopes = sample.y - design[:, :-4] @ model.fit(weights)[:-4], []
        for point in grid:
            near = np.abs(score - point) < bandwidth
            drawn = score[near & (weights > 0)]
            if not ((drawn > drawn.min(initial=1)) & (drawn < drawn.max(initial=0))).any():
                raise EstimationError(f"too few scores are within {bandwidth:g} of {point:g}; widen the bandwidth")
            x = (score[near] - point) / bandwidth
            powers = np.vander(x, 3, increasing=True)
            weighted = powers.T * (weights[near] * (1 - x * x))
            slopes.append(np.linalg.solve(weighted @ powers, weighted @ adjusted[near])[1] / bandwidth)
        taking = (score > grid[:, None]) @ weights / weights.sum()
        return np.array([*(np.average(slopes, weights=share) for share in (None, taking, 1 - taking)), *slopes])

    model = polynomial(score)[1]
    curvature = model.fit(sample.weights)[-2:]
    wald = curvature @ np.linalg.solve(model.covariance(sample.weights, sample.clusters)[-2:, -2:], curvature)
    details = choice.details | {
        "linearity": pd.DataFrame({"statistic": [wald], "degrees_of_freedom": 2, "p_value": chdtrc(2, wald)})
    }
    terms = ["effect", "effect_on_treated", "effect_on_untreated", *["marginal_effect"] * len(grid)]
    labels = pd.DataFrame({"term": terms, "tau": [np.nan] * 3 + list(grid)})
    return sample.result(
        "Marginal treatment effects", labels, statistic, details=details, tau="Unobserved resistance to treatment"
    )

"""The bivariate probit with an endogenous treatment (Llull, equations 62 to 69)."""

from typing import Unpack

import numpy as np
import pandas as pd
from scipy.special import ndtr, owens_t

from replic.core.arrays import FloatArray
from replic.core.errors import ConvergenceWarning, EstimationError
from replic.core.links import LINKS
from replic.core.newton import Evaluation, maximise
from replic.designs.result import DesignResult
from replic.designs.sample import Inference, Sample
from replic.designs.selection import Choice


def bivariate_cdf(a: FloatArray, b: FloatArray, rho: FloatArray | float) -> FloatArray:
    """P(U < a, V < b) for standard normals, by Owen's T function."""
    a, b, root = np.where(a == 0, 1e-150, a), np.where(b == 0, 1e-150, b), np.sqrt(1 - np.square(rho))
    owen = owens_t(a, (b - rho * a) / (a * root)) + owens_t(b, (a - rho * b) / (b * root))
    return ((ndtr(a) + ndtr(b)) / 2 - owen - 0.5 * (a * b < 0)).clip(1e-300)


def bivariate_probit(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    instrument: str,
    covariates: str = "",
    **options: Unpack[Inference],
) -> DesignResult:
    """By maximum likelihood: the compliers' ``late``, the average ``effect`` and the errors' ``correlation``."""
    sample = Sample(data, [outcome, treatment, instrument], [covariates], options, 199, yes_or_no=True)
    sample.rows = sample.rows.assign(**{instrument: sample.binary(instrument)})
    choice, success = Choice(sample, treatment, f"`{instrument}`", covariates), sample.y
    controls = np.linalg.qr(choice.controls)[0] * len(success) ** 0.5
    size, signs = controls.shape[1] + 1, (2 * success - 1, 2 * choice.treated - 1)
    first, second = (
        np.column_stack([controls, last]) * sign[:, None]
        for last, sign in zip((choice.treated, choice.outside), signs, strict=True)
    )

    def likelihood(point: FloatArray, weights: FloatArray) -> Evaluation:
        """The information is the outer product of the scores."""
        a, b, rho = first @ point[:size], second @ point[size:-1], np.tanh(point[-1]) * signs[0] * signs[1]
        with np.errstate(all="ignore"):
            root, density, chance = np.sqrt(1 - rho**2), LINKS["probit"].density, bivariate_cdf(a, b, rho)
            by_a, by_b = density(a) * ndtr((b - rho * a) / root), density(b) * ndtr((a - rho * b) / root)
            by_rho = density(a) * density((b - rho * a) / root) * root * signs[0] * signs[1]
            scores = np.column_stack([first * by_a[:, None], second * by_b[:, None], by_rho]) / chance[:, None]
            return float(weights @ np.log(chance)), weights @ scores, (scores.T * weights) @ scores

    # A trial step can take the correlation to 1, where the scores are infinite. It is then shortened.
    with np.errstate(invalid="ignore"):
        full = maximise(lambda point: likelihood(point, sample.weights), np.zeros(2 * size + 1), 300)
    if not full.converged:
        raise EstimationError("the bivariate probit did not converge; its correlation may be at 1 or -1")
    if abs(np.tanh(full.point[-1])) > 0.99:
        sample.notices.add("the errors' correlation is at the edge of its range", ConvergenceWarning)

    def statistic(weights: FloatArray) -> FloatArray:
        found = maximise(lambda point: likelihood(point, weights), full.point, 300)
        point, rho = found.point, np.tanh(found.point[-1])
        untreated, reluctant = controls @ point[: size - 1], controls @ point[size:-2]
        treated, encouraged = untreated + point[size - 1], reluctant + point[-2]
        gains = [
            bivariate_cdf(treated, index, rho) - bivariate_cdf(untreated, index, rho)
            for index in (encouraged, reluctant)
        ]
        late = weights @ (gains[0] - gains[1]) / (weights @ (ndtr(encouraged) - ndtr(reluctant)))
        return np.array([late, np.average(ndtr(treated) - ndtr(untreated), weights=weights), rho]) * (
            1 if found.converged else np.nan
        )

    return sample.result("Bivariate probit", ["late", "effect", "correlation"], statistic, details=choice.details)

"""Selection on observables (Llull, sections IV, V.C and VIII.A)."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray
from replic.core.empirical import Distribution
from replic.core.errors import InputError
from replic.designs.balancing import Balancer
from replic.designs.result import DesignResult
from replic.designs.sample import Inference, Sample, curve_labels, quantile_levels


def matching(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    covariates: str,
    method: str = "nearest",
    target: str = "treated",
    neighbours: int = 1,
    bandwidth: float | None = None,
    trim: bool = False,
    **options: Unpack[Inference],
) -> DesignResult:
    """The average effect on the ``"treated"`` or on ``"all"``, if the treatment is as good as random given covariates.

    Args:
        method: ``"exact"``; the ``"nearest"`` neighbours in standardised covariates, or in the ``"propensity"``
            score; a ``"kernel"`` in that score; or ``"ipw"``, inverse-probability weights.
        trim: leave out the rows whose score is beyond the other group's range.
    """
    by_neighbours = method in ("nearest", "propensity")
    sample = Sample(data, [outcome, treatment], [covariates], options, 0 if by_neighbours else 499)
    if by_neighbours and (sample.draws or sample.cluster):
        raise InputError(
            "the bootstrap is invalid for nearest neighbours, and Abadie-Imbens errors take rows as independent; "
            "drop the draws and the cluster, or use the method kernel or ipw"
        )
    balancer = Balancer(sample, treatment, covariates, method, target, trim, neighbours, bandwidth)
    errors = np.array([balancer.abadie_imbens_error(sample.y)]) if by_neighbours else None
    title = f"Matching ({method}), effect on {'the treated' if target == 'treated' else 'all'}"
    return sample.result(
        title, ["effect"], lambda w: np.array([balancer.signed(w) @ sample.y]), errors, balancer.diagnostics()
    )


def quantile_effects(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    covariates: str = "",
    target: str = "all",
    taus: Sequence[float] | None = None,
    trim: bool = False,
    **options: Unpack[Inference],
) -> DesignResult:
    """Firpo's (2007) differences in the marginal quantiles, with inverse-probability weights."""
    sample, levels = Sample(data, [outcome, treatment], [covariates], options, 499), quantile_levels(taus)
    balancer, order = Balancer(sample, treatment, covariates, "ipw", target, trim), sample.y.argsort()

    def statistic(weights: FloatArray) -> FloatArray:
        signed = balancer.signed(weights)[order]
        treated, untreated = (
            Distribution(sample.y[order], (sign * signed).clip(0)).quantile(levels) for sign in (1, -1)
        )
        return treated - untreated

    return sample.result("Quantile effects", curve_labels(levels), statistic, details=balancer.diagnostics())

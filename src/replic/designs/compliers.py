"""Effects on the compliers, with a binary treatment and instrument (Llull, sections V.C and VIII.B)."""

from collections.abc import Callable, Sequence
from typing import Unpack

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray
from replic.core.errors import EstimationError, InputError, require_choice
from replic.core.linalg import independent_columns
from replic.core.quantile_regression import quantile_regression
from replic.designs.balancing import Balancer
from replic.designs.instruments import first_stage
from replic.designs.linear import Linear, Score
from replic.designs.result import DesignResult
from replic.designs.sample import Inference, Sample, curve_labels, quantile_levels


def _roles(
    sample: Sample, treatment: str, instrument: str, controls: FloatArray
) -> tuple[FloatArray, FloatArray, pd.DataFrame]:
    """The instrument is turned, if need be, so that it encourages the treatment."""
    treated, offered = sample.binary(treatment), sample.binary(instrument)
    if not independent_columns(np.column_stack([controls, offered]))[-1]:
        raise InputError(f"the instrument {instrument!r} is determined by the covariates")
    stage = first_stage(sample, treated, controls, offered[:, None], [instrument])
    return treated, offered if stage["estimate"][0] > 0 else 1 - offered, stage


def conditional_late(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    instrument: str,
    covariates: str = "",
    method: str = "ipw",
    **options: Unpack[Inference],
) -> DesignResult:
    """The compliers' effect as a ratio of matching estimators (Frölich): ``ipw``, ``kernel`` or ``exact``."""
    require_choice("method", method, ("ipw", "kernel", "exact"))
    sample = Sample(data, [outcome, treatment, instrument], [covariates], options, 499)
    treated, _, stage = _roles(sample, treatment, instrument, sample.design(covariates)[0])
    balancer = Balancer(sample, instrument, covariates, method, "all")

    def statistic(weights: FloatArray) -> FloatArray:
        signed = balancer.signed(weights)
        return np.array([signed @ sample.y / (signed @ treated), abs(signed @ treated)])

    return sample.result("Conditional LATE", ["effect", "complier_share"], statistic, details={"first_stage": stage})


class ComplierCdfs:
    """Both potential outcomes' CDFs, from weights that contrast the two sides of an instrument (equations 131-134)."""

    def __init__(self, outcome: FloatArray, treated: FloatArray) -> None:
        self.values, self._of_row = np.unique(outcome, return_inverse=True)
        self._arms = (treated, 1 - treated)

    def __call__(self, signed: FloatArray) -> list[FloatArray]:
        curves = [np.bincount(self._of_row, signed * arm).cumsum() for arm in self._arms]
        if not all(curve[-1] for curve in curves):
            raise EstimationError("there are no compliers")
        # An estimate can dip; sorting its values is the usual rearrangement.
        return [np.sort(curve / curve[-1]).clip(0, 1) for curve in curves]

    def effects(self, signed: FloatArray, taus: FloatArray) -> FloatArray:
        treated, untreated = (self.values.take(curve.searchsorted(taus - 1e-9), mode="clip") for curve in self(signed))
        return treated - untreated

    def table(self, signed: FloatArray) -> pd.DataFrame:
        return pd.DataFrame({"outcome": self.values, **dict(zip(("treated", "untreated"), self(signed), strict=True))})


def complier_distributions(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    instrument: str,
    covariates: str = "",
    taus: Sequence[float] | None = None,
    **options: Unpack[Inference],
) -> DesignResult:
    """The compliers' marginal distributions (Imbens and Rubin; Abadie, 2002), and the gaps between their quantiles."""
    sample, levels = Sample(data, [outcome, treatment, instrument], [covariates], options, 499), quantile_levels(taus)
    treated, _, stage = _roles(sample, treatment, instrument, sample.design(covariates)[0])
    balancer, cdfs = Balancer(sample, instrument, covariates, "ipw", "all"), ComplierCdfs(sample.y, treated)
    details = {"distributions": cdfs.table(balancer.signed(sample.weights)), "first_stage": stage}
    return sample.result(
        "Complier quantiles", curve_labels(levels), lambda w: cdfs.effects(balancer.signed(w), levels), details=details
    )


def _chance(
    sample: Sample, design: FloatArray, offered: FloatArray, first_step: str
) -> Callable[[FloatArray], FloatArray]:
    require_choice("first step", first_step, ("logit", "probit", "linear"))
    if first_step != "linear":
        return Score(design, offered, sample.weights, first_step)
    model = Linear(design, offered)
    return lambda weights: design @ model.fit(weights)


def _odds_of_not_complying(
    treated: FloatArray, offered: FloatArray, chance: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The two terms that kappa takes from one (equation 138), which a row has only if it can be such a type."""
    chance = np.where(np.abs(chance) < 1e-12, 1e-12, np.where(np.abs(1 - chance) < 1e-12, 1 - 1e-12, chance))
    return treated * (1 - offered) / (1 - chance), (1 - treated) * offered / chance


def kappa_regression(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    instrument: str,
    covariates: str = "",
    instrument_model: str | None = None,
    first_step: str = "logit",
    **options: Unpack[Inference],
) -> DesignResult:
    """Abadie's (2003) least squares for compliers. Negative weights are kept, and errors allow for the first step.

    That step fits the instrument to ``instrument_model``, by default the covariates. It is a ``logit``,
    ``probit`` or ``linear``.
    """
    model_terms = covariates if instrument_model is None else instrument_model
    sample = Sample(data, [outcome, treatment, instrument], [covariates, model_terms], options, 0)
    (controls, names), first = (
        sample.design(covariates),
        np.linalg.qr(sample.design(model_terms, "instrument model")[0])[0],
    )
    treated, offered, stage = _roles(sample, treatment, instrument, controls)
    chance, model = _chance(sample, first, offered, first_step), Linear(np.column_stack([treated, controls]), sample.y)

    def kappa(weights: FloatArray) -> FloatArray:
        return weights * (1 - sum(_odds_of_not_complying(treated, offered, chance(weights))))

    weights, fitted = sample.weights, chance(sample.weights)
    always, never = _odds_of_not_complying(treated, offered, fitted)
    moments = model.lever(kappa(weights)) * model.residuals(kappa(weights))[:, None]
    if isinstance(chance, Score):
        slope, step_influence = chance.link.density(chance.index(weights)), chance.regression.influence()
    else:
        slope, step_influence = (
            np.ones(len(fitted)),
            Linear(first, offered).lever(weights) * (weights * (offered - fitted))[:, None],
        )
    turn = weights * slope * (never / np.where(never, fitted, 1) - always / np.where(always, 1 - fitted, 1))
    influence = moments * kappa(weights)[:, None] + step_influence @ ((first.T * turn) @ moments)
    errors = np.linalg.norm(pd.DataFrame(influence).groupby(sample.clusters).sum(), axis=0)
    return sample.result(
        "Kappa-weighted least squares",
        ["effect", *names],
        lambda w: model.fit(kappa(w)),
        errors,
        {"first_stage": stage},
    )


def iv_quantile_effects(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    instrument: str,
    covariates: str = "",
    instrument_model: str | None = None,
    expected_instrument: str | None = None,
    taus: Sequence[float] | None = None,
    **options: Unpack[Inference],
) -> DesignResult:
    """Abadie, Angrist and Imbens's (2002) quantile regression for compliers, solved exactly.

    ``instrument_model`` are the terms of a logit for the instrument; by default the covariates.
    ``expected_instrument`` are those of its least-squares fit given the outcome too, within each treatment group; by
    default the covariates and a cubic in the outcome. Negative weights become zero.
    """
    model_terms = covariates if instrument_model is None else instrument_model
    # formulaic puts a quoted name's backticks around those letters anywhere in the call: `y` would give pol`y`.
    quoted = outcome if outcome in "poly" else f"`{outcome}`"
    given = expected_instrument or f"{covariates or 1} + poly({quoted}, 3)"
    sample = Sample(data, [outcome, treatment, instrument], [covariates, model_terms, given], options, 199)
    controls, levels = sample.design(covariates)[0], quantile_levels(taus)
    treated, offered, stage = _roles(sample, treatment, instrument, controls)
    chance = _chance(sample, sample.design(model_terms, "instrument model")[0], offered, "logit")
    terms = sample.design(given, "expected instrument")[0]
    terms = np.hstack([terms * treated[:, None], terms * (1 - treated[:, None])])
    terms, design = terms[:, independent_columns(terms)], np.column_stack([treated, controls])
    expectation = Linear(terms, offered)

    def statistic(weights: FloatArray) -> FloatArray:
        kappa = 1 - sum(_odds_of_not_complying(treated, terms @ expectation.fit(weights), chance(weights)))
        return quantile_regression(design, sample.y, weights * np.maximum(kappa, 0), levels)[:, 0]

    return sample.result(
        "Quantile effects for compliers", curve_labels(levels), statistic, details={"first_stage": stage}
    )

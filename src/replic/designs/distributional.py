"""Distributional regression within the classic designs (Hohberg, Pütz and Kneib, appendices A and B)."""

import warnings
import zlib
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import numpy as np
import pandas as pd

from replic.additive.structure import formula_columns
from replic.additive.syntax import split_terms
from replic.core.arrays import FloatArray
from replic.core.errors import EstimationError, InputError, ReplicError, ReplicWarning
from replic.designs.discontinuity import Cutoff
from replic.designs.experiments import groups_and_periods
from replic.designs.instruments import excluded, first_stage
from replic.designs.linear import Linear, Score
from replic.designs.result import DesignResult
from replic.designs.sample import Inference, Sample
from replic.gamlss.effects import typical_row
from replic.gamlss.regression import fit_gamlss
from replic.gamlss.result import GamlssResult

Formulas = Mapping[str, str] | None
Names = Sequence[str] | None


class _Fit:
    """A distributional regression on a design's rows, and its measures where the design says to look."""

    def __init__(
        self,
        sample: Sample,
        rows: pd.DataFrame,
        terms: str,
        family: str,
        formulas: Formulas,
        measures: Names,
        line: float | None = None,
    ) -> None:
        options: dict[str, Any] = {"formulas": formulas, "weights": sample.weighted, "poverty_line": line}
        self.result: GamlssResult = fit_gamlss(rows, f"`{sample.outcome}` ~ {terms}", family=family, **options)
        sample.notices.messages.extend(note for note in self.result.notices if note not in sample.notices.messages)
        self.model, self.measures = self.result._model, self.result._measures(measures)

    def at(self, values: Mapping[str, Any], row: pd.DataFrame | None = None) -> list[FloatArray]:
        return self.model.matrices((typical_row(self.model) if row is None else row).assign(**values))

    def measure(self, coefficients: FloatArray, matrices: list[FloatArray]) -> FloatArray:
        return self.measures(self.model.parameters(coefficients, matrices))[0]

    def refit(self, weights: FloatArray) -> FloatArray:
        return self.model.refit(self.model.y, weights)


def _sample(
    data: pd.DataFrame,
    roles: list[str | None],
    covariates: str,
    formulas: Formulas,
    options: Inference,
    made: Sequence[str] = (),
    draws: int = 199,
) -> Sample:
    """``made`` are the columns that the design adds, and that formulas may use."""
    columns = [name for terms in (covariates, *(formulas or {}).values()) for name in formula_columns(terms)]
    if clash := set(made) & {*roles, *formula_columns(covariates)}:
        raise InputError(f"rename the column {clash.pop()!r}: the design makes one of that name")
    return Sample(data, roles, [f"`{name}`" for name in columns if name not in made], options, draws)


def _finish(
    sample: Sample,
    title: str,
    fit: _Fit,
    low: Mapping[str, Any],
    high: Mapping[str, Any],
    draws: FloatArray | None = None,
    **details: pd.DataFrame,
) -> DesignResult:
    points = [fit.at(values) for values in (low, high)]
    if all(map(np.array_equal, *points)):
        name = next(name for name in low if low[name] != high[name])
        raise InputError(f"{name!r} has no coefficient: no formula has it, or other terms determine it")

    def effects(coefficients: FloatArray) -> FloatArray:
        return fit.measure(coefficients, points[1]) - fit.measure(coefficients, points[0])

    def statistic(weights: FloatArray) -> FloatArray:
        return effects(fit.model.coefficients if weights is sample.weights else fit.refit(weights))

    mapped = None if draws is None else np.array([effects(row) for row in draws]).reshape(-1, len(fit.measures.names))
    return sample.result(
        title, fit.measures.names, statistic, details={"coefficients": fit.result.tidy(), **details}, draws=mapped
    )


def gamlss_did(
    data: pd.DataFrame,
    *,
    outcome: str,
    group: str,
    time: str,
    family: str,
    covariates: str = "",
    formulas: Formulas = None,
    measures: Names = None,
    **options: Unpack[Inference],
) -> DesignResult:
    """Effects on the treated group in the second period, if each parameter's predictor has parallel trends.

    ``formulas`` may use the made columns ``after`` and ``exposed``. In a panel, cluster by unit.
    """
    sample = _sample(data, [outcome, group, time], covariates, formulas, options, ("after", "exposed"))
    treated, after, _ = groups_and_periods(sample, group, time)
    rows = sample.rows.assign(**{group: treated}, after=after, exposed=treated * after)
    fit = _Fit(sample, rows, f"`{group}` + after + exposed + {covariates or 1}", family, formulas, measures)
    second = sample.rows[time][after == 1].iloc[0]
    low, high = ({group: 1.0, time: second, "after": 1.0, "exposed": value} for value in (0.0, 1.0))
    return _finish(sample, "Distributional difference-in-differences", fit, low, high)


def gamlss_panel(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    unit: str,
    family: str,
    covariates: str = "",
    formulas: Formulas = None,
    random: Sequence[str] = ("mu",),
    measures: Names = None,
    **options: Unpack[Inference],
) -> DesignResult:
    """Mundlak's model: unit means of the time-varying regressors, and a unit effect in the ``random`` parameters.

    Each of the ``formulas`` gains the means of its own regressors. Effects are for a unit effect of zero. The bootstrap
    draws new unit effects, then new outcomes.
    """
    if options.get("cluster"):
        raise InputError("the random-effects bootstrap already allows for units, and takes no other cluster")
    sample = _sample(data, [outcome, treatment, unit], covariates, formulas, options)
    rows = sample.rows.assign(**{treatment: sample.binary(treatment)})

    def with_means(terms: str) -> str:
        for name in formula_columns(terms):
            if (rows.groupby(unit)[name].nunique() == 1).all():
                continue
            values = rows[[name]]
            if not pd.api.types.is_numeric_dtype(rows[name]):
                values = pd.get_dummies(values, columns=[name], prefix_sep=" = ", drop_first=True, dtype=float)
            for label, means in values.groupby(rows[unit]).transform("mean").items():
                if means.round(10).nunique() > 1:
                    rows[f"mean of {label}"] = means
                    terms += f" + `mean of {label}`"
        return terms

    shared = with_means(f"`{treatment}` + {covariates or 1}")
    own = {name: with_means(terms) for name, terms in (formulas or {}).items()}
    for name in [random] if isinstance(random, str) else random:
        own[name] = f"{own.get(name, shared)} + s(`{unit}`, bs='re')"
    fit = _Fit(sample, rows, shared, family, own, measures)
    resamples, refit = fit.model.bootstrap("random_effects", sample.seed, "gamlss-panel")
    draws = resamples.run(refit, range(sample.draws), progress=True) if sample.draws else None
    return _finish(sample, "Distributional Mundlak panel", fit, {treatment: 0.0}, {treatment: 1.0}, draws)


def _exogenous(formulas: Sequence[str], endogenous: set[str]) -> str:
    """The second stage's other terms, which the first must have too. A smooth's columns enter linearly."""
    terms = ["1"]
    for formula in formulas:
        linear, smooths = split_terms(formula.strip().removeprefix("~"))
        for term in [*linear, *(f"`{name}`" for smooth in smooths for name in smooth.columns)]:
            columns = formula_columns(term)
            terms += [f"`{name}`" for name in columns if name not in endogenous] if endogenous & {*columns} else [term]
    return " + ".join([*dict.fromkeys(terms), "1"])


def gamlss_iv(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    instruments: str,
    family: str,
    covariates: str = "",
    formulas: Formulas = None,
    measures: Names = None,
    inner_draws: int = 5,
    **options: Unpack[Inference],
) -> DesignResult:
    """Two-stage residual inclusion: effects of the treatment, or of one more unit of it from its mean.

    The first stage is a probit with its generalised residual if the treatment is binary, and least squares otherwise.
    The bootstrap is nested: each of ``draws`` resampled first stages gets ``inner_draws`` parametric second stages.
    """
    if options.get("cluster") or inner_draws < 1:
        raise InputError("the nested bootstrap needs inner draws, and takes rows as independent: it allows no cluster")
    exogenous = _exogenous([covariates, *(formulas or {}).values()], {treatment, "first_stage_residual"})
    sample = _sample(
        data,
        [outcome, treatment],
        f"{covariates or 1} + {instruments}",
        formulas,
        options,
        ["first_stage_residual"],
        100,
    )
    dose, controls = sample.dose(treatment), sample.design(exogenous)[0]
    outside, names = excluded(sample, instruments, controls)
    stage, design, is_binary = (
        first_stage(sample, dose, controls, outside, names),
        np.hstack([controls, outside]),
        len(np.unique(dose)) == 2,
    )
    score, signs = Score(design, dose, sample.weights, "probit") if is_binary else None, 2 * dose - 1

    def second_stage(weights: FloatArray) -> _Fit:
        residual = (
            signs * score.link.derivatives(signs * score.index(weights))[0]
            if score
            else Linear(design, dose).residuals(weights)
        )
        rows = sample.rows.assign(**{treatment: dose}, first_stage_residual=residual)
        return _Fit(
            sample, rows, f"`{treatment}` + first_stage_residual + {covariates or 1}", family, formulas, measures
        )

    def nested(weights: FloatArray) -> FloatArray:
        try:
            with warnings.catch_warnings(action="ignore", category=ReplicWarning):
                model = second_stage(weights).model
        except ReplicError:
            return np.full(inner_draws * fit.model.size, np.nan)
        # The resample's own weights key the inner stream, so it depends on the outer draw alone.
        task = f"gamlss-iv/{zlib.crc32(weights.tobytes())}"
        resamples, refit = model.bootstrap("parametric", sample.seed, task)
        return resamples.run(refit, range(inner_draws)).ravel()

    fit, start = second_stage(sample.weights), 0.0 if is_binary else np.average(dose, weights=sample.weights)
    draws = sample.resample(nested, inner_draws * fit.model.size).reshape(-1, fit.model.size)
    low, high = ({treatment: value, "first_stage_residual": 0.0} for value in (start, start + 1))
    return _finish(sample, "Two-stage residual inclusion", fit, low, high, draws, first_stage=stage)


def gamlss_discontinuity(
    data: pd.DataFrame,
    *,
    outcome: str,
    running: str,
    family: str,
    cutoff: float = 0.0,
    treatment: str | None = None,
    covariates: str = "",
    formulas: Formulas = None,
    measures: Names = None,
    bandwidth: float | None = None,
    smooth: bool = False,
    **options: Unpack[Inference],
) -> DesignResult:
    """A fit on each side of the cutoff, and the jump in each measure; if fuzzy, over the jump in a logit's treatment.

    The fits are linear in the made column ``distance`` within the bandwidth, or with ``smooth`` splines on all rows.
    """
    sample = _sample(data, [outcome, running, treatment], covariates, formulas, options, ["distance"])
    cut = Cutoff(sample, running, cutoff, treatment, bandwidth or (np.inf if smooth else None), "uniform")
    rows, sides = sample.rows.assign(distance=cut.x), [(cut.near > 0) & (cut.above == side) for side in (0, 1)]
    if min(len(np.unique(cut.x[side])) for side in sides) < 3:
        raise EstimationError("too few distinct values of the running variable on one side; widen the bandwidth")
    terms, line = f"{'s(distance)' if smooth else 'distance'} + {covariates or 1}", 0.6 * float(np.median(sample.y))
    fits = [_Fit(sample, rows[side], terms, family, formulas, measures, line) for side in sides]
    pooled = typical_row(fits[0].model, rows[cut.near > 0], sample.weights[cut.near > 0])
    with warnings.catch_warnings(action="ignore", category=ReplicWarning):
        points = [fit.at({"distance": 0.0, running: cutoff}, pooled) for fit in fits]
    taken = sample.binary(treatment) if treatment else cut.above

    def share(side: np.ndarray, weights: FloatArray) -> float:
        if not np.ptp(taken[side]):
            return float(taken[side][0])
        score = Score(np.vander(cut.x[side], 2, increasing=True), taken[side], weights[side])
        return float(score.link.cdf(score.regression.coefficients[:1])[0])

    def statistic(weights: FloatArray) -> FloatArray:
        below, above = (
            fit.measure(fit.refit(weights[side] / sample.weights[side].mean()), point)
            for fit, side, point in zip(fits, sides, points, strict=True)
        )
        return (above - below) / (share(sides[1], weights) - share(sides[0], weights))

    return sample.result(
        "Distributional discontinuity",
        fits[0].measures.names,
        statistic,
        details={"window": cut.facts(), **cut.strength(1)},
    )

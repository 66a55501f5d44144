"""The Monte Carlo study of section 4: the estimator's error in the counterfactual quantiles."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cache

import numpy as np
import pandas as pd

from replic.bootstrap.streams import generator
from replic.core.arrays import FloatArray
from replic.qtt.adjustment import Adjustment
from replic.qtt.counterfactual import TwoByTwo
from replic.qtt.samples import InestimableError, Observed, Weighting
from replic.studies.qtt.designs import CELLS, DESIGNS, TAUS, Design, Draw


def _cases() -> Iterator[tuple[Design, int, int, list[tuple[bool, bool]]]]:
    """Each design and cell, with its estimators as (conditional, mid-ranks)."""
    for design in DESIGNS:
        main = design == Design(design.dgp, size=design.size) and design.dgp <= 3
        for cell in CELLS if main else CELLS[:1]:
            ranks = (False, True) if main and cell == CELLS[0] and design.dgp < 3 else (False,)
            yield design, *cell, [(given, mid) for given in (False, True)[: 1 + (design.dgp > 1)] for mid in ranks]


def replication(number: int, seed: int) -> FloatArray:
    """The estimated quantiles of every case, in the order of ``_cases``. An estimate that fails is NaN."""

    @cache
    def sample(periods: int, size: int, nonlinear: bool) -> tuple[Draw, Weighting]:
        random = generator(seed, f"qtt/{periods}/{size}/{nonlinear}", number)
        return Draw(periods, size, nonlinear, random), Weighting(np.ones(size))

    @cache
    def adjustment(drawn: Draw, weighting: Weighting, cohort: int) -> Adjustment:
        treated, controls = np.flatnonzero(drawn.cohort == cohort), np.flatnonzero(drawn.cohort == 0)
        covariate = drawn.covariate[cohort - 2, np.append(treated, controls)]
        return Adjustment(
            treated, controls, np.vander(covariate, 2, increasing=True), ["Intercept", "x"], weighting.weights
        )

    rows = []
    for design, cohort, period, estimators in _cases():
        drawn, weighting = sample(design.periods, design.size, design.dgp == 3)
        treated, controls = np.flatnonzero(drawn.cohort == cohort), np.flatnonzero(drawn.cohort == 0)
        outcomes = [drawn.outcomes(design, when) for when in (cohort - 1, period)]
        own, other = ([Observed(units, values[units]) for values in outcomes] for units in (treated, controls))
        pair = TwoByTwo(own[0], own[1], other[0], other[1], is_panel=True)
        for conditional, mid_ranks in estimators:
            rows.append(TAUS * np.nan)
            if min(len(treated), len(controls)) >= 2:
                with suppress(InestimableError):
                    odds = weighting.once(adjustment(drawn, weighting, cohort).odds) if conditional else None
                    rows[-1] = replace(pair, mid_ranks=mid_ranks).copula(weighting, odds).quantile(TAUS)
    return np.concatenate(rows)


def replications(chunk: range, seed: int) -> pd.DataFrame:
    return pd.DataFrame([replication(number, seed) for number in chunk]).add_prefix("case_").assign(replication=chunk)


def summarise(parts: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Bias and root mean squared error, with their Monte Carlo errors and the count of failed replications."""
    truth = cache(lambda design, cohort, period: design.population_quantiles(cohort, period, seed))
    cases = pd.DataFrame(
        asdict(design)
        | {"cohort": cohort, "period": period, "conditional": given, "mid_ranks": mid, "tau": tau, "truth": value}
        for design, cohort, period, estimators in _cases()
        for given, mid in estimators
        for tau, value in zip(TAUS, truth(replace(design, size=0), cohort, period), strict=True)
    )
    errors = pd.DataFrame(parts.filter(like="case_").to_numpy() - cases["truth"].to_numpy())
    rmse = np.sqrt((errors**2).mean())
    return cases.assign(
        bias=errors.mean(),
        bias_error=errors.sem(),
        rmse=rmse,
        rmse_error=(errors**2).sem() / (2 * rmse),
        replications=len(errors),
        failed=errors.isna().sum(),
        data="simulated",
    )

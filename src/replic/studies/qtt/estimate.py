"""The effect of state minimum wage rises on the distribution of teen employment across counties."""

import pandas as pd

from replic.qtt.estimator import staggered_qtt
from replic.qtt.result import QttResult

_COVARIATES = {"full": "C(region) + medinc + I(medinc**2) + pop + I(pop**2) + white + hs + pov", "mpdta": "lpop"}
_AGGREGATES = ("overall", "cohort", "cohort_average", "event_time", "event_time_average")


def _fit(counties: pd.DataFrame, source: str, draws: int, seed: int, **options: object) -> QttResult:
    columns = {"outcome": "lemp", "unit": "county", "time": "year", "cohort": "cohort"}
    return staggered_qtt(counties[counties["source"] == source], **columns, draws=draws, seed=seed, **options)  # type: ignore[arg-type]


def effects(counties: pd.DataFrame, draws: int, seed: int) -> dict[str, pd.DataFrame]:
    quantiles, means = [], []
    for source in counties["source"].unique():
        variants: dict[str, dict[str, object]] = {
            "unconditional": {"placebos": True},
            "covariates": {"covariates": _COVARIATES[source]},
            "cic": {"method": "cic"},
            "qdid": {"method": "qdid"},
        }
        for variant, options in variants.items():
            fit = _fit(counties, source, draws, seed, **options)
            keys = {"source": source, "variant": variant, "draws": draws}
            for by in _AGGREGATES:
                quantiles.append(fit.aggregate(by).assign(by=by, **keys))
                means.append(fit.mean_effects(by).assign(by=by, **keys))
    return {"quantiles": pd.concat(quantiles), "means": pd.concat(means)}


def diagnostics(counties: pd.DataFrame, draws: int, seed: int) -> dict[str, pd.DataFrame]:
    source = "full" if (counties["source"] == "full").any() else "mpdta"
    fit = _fit(counties, source, draws, seed)
    tables = {
        "dominance": fit.dominance("cohort"),
        "inequality": fit.inequality("cohort", exponentiate=True),
        "checks": fit.pre_treatment_checks(),
        "curves": fit.distributions("cohort"),
    }
    return {name: table.assign(source=source, draws=draws) for name, table in tables.items()}

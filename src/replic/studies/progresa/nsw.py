"""The same method on data that every build has: earnings after the National Supported Work experiment."""

import pandas as pd

from replic.gamlss.comparison import compare_families
from replic.gamlss.regression import fit_gamlss

_FORMULA = "re78 ~ train + age + educ"
_SHAPES = {"sigma": "train"}
_MEASURES = ["mean", "zero", "median", "quantile_0.9", "variance", "gini", "theil"]


def fit(raw: pd.DataFrame, draws: int, seed: int) -> dict[str, pd.DataFrame]:
    result = fit_gamlss(raw, _FORMULA, family="zero_adjusted_gamma", formulas=_SHAPES, draws=draws, seed=seed)
    effects = result.treatment_effects("train", at="average", measures=_MEASURES)
    families = [f"zero_adjusted_{name}" for name in ("gamma", "lognormal", "weibull", "dagum")]
    return {
        "nsw": effects.assign(draws=draws, men=len(raw), raw_gap=raw.groupby("train")["re78"].mean().diff().iloc[1]),
        "nsw_families": compare_families(raw, _FORMULA, families, formulas=_SHAPES | {"nu": "1"}),
        "nsw_curves": result._curves("train", "average"),
    }

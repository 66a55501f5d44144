"""Choosing between distributional regressions."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy import special

from replic.core.errors import ConvergenceWarning, EstimationError, InputError, Notices
from replic.gamlss.families.registry import family_named
from replic.gamlss.model import Model
from replic.gamlss.regression import fit_gamlss
from replic.gamlss.result import GamlssResult

_INSIDE = {("singh_maddala", "gb2"), ("dagum", "gb2")}
_LIMITS = {
    ("normal", "student_t"),
    ("poisson", "negative_binomial"),
    ("weibull", "singh_maddala"),
    *((name, "gb2") for name in ("lognormal", "gamma", "weibull")),
    *((name, f"zero_inflated_{name}") for name in ("poisson", "negative_binomial")),
    *((name, "zero_inflated_negative_binomial") for name in ("poisson", "zero_inflated_poisson")),
}


def compare_families(
    data: pd.DataFrame,
    formula: str,
    families: Sequence[str],
    *,
    formulas: Mapping[str, str] | None = None,
    weights: str | None = None,
) -> pd.DataFrame:
    """Fits each family and ranks them by AIC, with the summary of its quantile residuals.

    ``formulas`` applies to the families that have those parameters. A family with no estimate is last, with the reason.
    """
    chosen = [family_named(name) for name in families]
    if not chosen:
        raise InputError("name at least one family to compare")
    if unknown := set(formulas or {}) - {name for family in chosen for name in family.links}:
        raise InputError(f"none of the families has a parameter {', '.join(sorted(unknown))}")
    rows, measures = [], set()
    for family in chosen:
        own = {name: terms for name, terms in (formulas or {}).items() if name in family.links}
        try:
            fit = fit_gamlss(data, formula, family=family.name, formulas=own, weights=weights)
        except EstimationError as error:
            rows.append({"family": family.name, "converged": False, "aic": np.nan, "note": str(error)})
            continue
        measures.add((family.discrete, "zero" in family.links and not family.discrete))
        scores = {name: getattr(fit, name) for name in ("degrees_of_freedom", "deviance", "aic", "bic", "converged")}
        rows.append({"family": family.name, **scores, **fit.residual_summary(), "note": "; ".join(fit.notices)})
    if len(measures) > 1:
        Notices().add("some of these likelihoods are densities and some probabilities, so their AICs do not compare")
    return pd.DataFrame(rows).sort_values("aic", kind="stable", ignore_index=True)


def likelihood_ratio_test(restricted: GamlssResult, full: GamlssResult) -> pd.Series:
    """The chi-squared test of a model against a larger one that contains it. It takes rows as independent."""
    small, large = restricted._model, full._model
    if not np.array_equal(small.y, large.y):
        raise InputError("the two models must be fitted to the same rows of the same outcome")
    _require_nested(small, large)
    freedom, statistic = full.degrees_of_freedom - restricted.degrees_of_freedom, restricted.deviance - full.deviance
    if freedom <= 0 or statistic < -1e-6:
        raise InputError("the second model must contain the first: it needs more coefficients and no larger a deviance")
    if any(model.cluster or model.weighted for model in (small, large)):
        Notices().add("a likelihood-ratio test ignores clusters and sampling weights, so its p-value may be too small")
    p_value = special.chdtrc(freedom, max(statistic, 0))
    return pd.Series({"statistic": statistic, "degrees_of_freedom": freedom, "p_value": p_value})


def _require_nested(small: Model, large: Model) -> None:
    pair = tuple(model.family.name.removeprefix("zero_adjusted_") for model in (small, large))
    if pair in _LIMITS:
        Notices().add(f"{pair[0]} is a limit of {pair[1]}, so the chi-squared p-value is only a rough guide")
    elif pair[0] != pair[1] and pair not in _INSIDE:
        raise InputError(f"the {pair[1]} family does not contain the {pair[0]}; compare their AICs instead")
    if not (small.converged and large.converged):
        Notices().add("a fit did not converge, so the likelihood-ratio test is unreliable", ConvergenceWarning)
    outer = dict(zip(large.links, large.matrices(), strict=True))
    for name, inner in zip(small.links, small.matrices(), strict=True):
        basis = np.linalg.qr(outer[name])[0]
        outside = np.linalg.norm(inner - basis @ (basis.T @ inner), axis=0) > 1e-6 * np.linalg.norm(inner, axis=0)
        if outside.any():
            raise InputError(f"the second model must contain the first, but lacks some of its regressors for {name}")

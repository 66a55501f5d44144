"""A SIMULATED sample with a known truth for each method that has no public data to be audited on."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.integrate import quad
from scipy.special import ndtr, ndtri

from replic.bootstrap.streams import generator
from replic.designs import compliers, discontinuity, distributional, forecast, selection
from replic.designs.bivariate import bivariate_probit
from replic.designs.matching import matching, quantile_effects
from replic.designs.result import DesignResult

Case = tuple[DesignResult, list[float]]
_TAUS = np.array([0.25, 0.5, 0.75])
_ROLES: dict[str, Any] = {"outcome": "y", "treatment": "d"}
_LOG_NORMAL: dict[str, Any] = {"family": "lognormal", "measures": ["mu", "gini"]}
# In each distributional design, the treatment adds 0.3 to the mean of log y and takes its spread from 0.4 to 0.6.
_SHIFTS = [0.3, 2 * (ndtr(0.6 / 2**0.5) - ndtr(0.4 / 2**0.5))]


def _rows(random: np.random.Generator, size: int) -> pd.DataFrame:
    """Independent standard normals, and a coin z that depends on x."""
    rows = pd.DataFrame(random.normal(size=(size, 4)), columns=["x", "u", "v", "w"])
    return rows.assign(z=1 * (0.5 * rows["x"] + random.logistic(size=size) > 0), r=random.uniform(-1, 1, size))


def exact_matching(rows: pd.DataFrame, **options: Any) -> Case:
    rows = rows.assign(cell=1 * (rows["x"] > 0)).eval("d = 1 * (cell + v > 0.5)\ny = 2 * cell + d * (1 + cell) + u")
    return matching(rows, covariates="cell", method="exact", target="all", **_ROLES, **options), [1.5]


def firpo_quantiles(rows: pd.DataFrame, **options: Any) -> Case:
    fit = quantile_effects(
        rows.eval("d = z\ny = x + u + d * (1 + u)"), covariates="x", taus=list(_TAUS), **_ROLES, **options
    )
    return fit, list(1 + (5**0.5 - 2**0.5) * ndtri(_TAUS))


def _complying(rows: pd.DataFrame) -> pd.DataFrame:
    """Always-takers have higher outcomes. Compliers' outcomes go from N(0, 1) to N(1, 4)."""
    return rows.eval("d = 1 * (v > 1 or (v > -1 and z == 1))\ny = u + d * (1 + u) + 2 * (v > 1)")


def complier_quantiles(rows: pd.DataFrame, **options: Any) -> Case:
    fit = compliers.complier_distributions(
        _complying(rows), instrument="z", covariates="x", taus=list(_TAUS), **_ROLES, **options
    )
    return fit, list(1 + ndtri(_TAUS))


def conditional_late(rows: pd.DataFrame, **options: Any) -> Case:
    fit = compliers.conditional_late(
        _complying(rows).eval("y = y + x"), instrument="z", covariates="x", **_ROLES, **options
    )
    return fit, [1, 2 * ndtr(1) - 1]


def bivariate_probit_late(rows: pd.DataFrame, **options: Any) -> Case:
    rows = rows.eval("d = 1 * (1.5 * z - 0.5 + v > 0)\ny = 1 * (0.7 * d - 0.3 + 0.6 * v + 0.8 * u > 0)")
    gain = quad(lambda v: (ndtr((0.4 + 0.6 * v) / 0.8) - ndtr((0.6 * v - 0.3) / 0.8)) * np.exp(-v * v / 2), -1, 0.5)[0]
    truth = [gain / np.sqrt(2 * np.pi) / (ndtr(0.5) - ndtr(-1)), ndtr(0.4) - ndtr(-0.3), 0.6]
    return bivariate_probit(rows, instrument="z", **_ROLES, **options), truth


def _roy(rows: pd.DataFrame) -> pd.DataFrame:
    """Those who gain most are keenest: the effect at resistance u is 1 - 0.6 times the normal quantile of u."""
    return rows.eval("d = 1 * (1.5 * w + v > 0)\ny = x + 0.5 * u + 0.2 * v + d * (1 + 0.6 * v)")


def switching_regression(rows: pd.DataFrame, **options: Any) -> Case:
    sorting = 0.6 * np.sqrt(2 / np.pi / 3.25)
    fit = selection.switching_regression(_roy(rows), instruments="w", covariates="x", **_ROLES, **options)
    return fit, [1, 1 + sorting, 1 - sorting, 0.6]


def marginal_effects(rows: pd.DataFrame, **options: Any) -> Case:
    fit = selection.marginal_treatment_effects(_roy(rows), instruments="w", covariates="x", **_ROLES, **options)
    resistance = ndtri(fit.tidy()["tau"].dropna().to_numpy())
    curve, taking = 1 - 0.6 * resistance, ndtr(-resistance / 1.5)
    return fit, [*(np.average(curve, weights=share) for share in (None, taking, 1 - taking)), *curve]


def _fuzzy(rows: pd.DataFrame) -> pd.DataFrame:
    return _complying(rows.assign(z=1 * (rows["r"] >= 0))).eval("y = y + r")


def fuzzy_discontinuity(rows: pd.DataFrame, **options: Any) -> Case:
    rows = _fuzzy(rows).eval("y = y + x")
    return discontinuity.regression_discontinuity(rows, running="r", covariates="x", **_ROLES, draws=0), [1, 1]


def quantiles_at_a_cutoff(rows: pd.DataFrame, **options: Any) -> Case:
    fit = discontinuity.discontinuity_distributions(_fuzzy(rows), running="r", taus=list(_TAUS), **_ROLES, **options)
    return fit, list(1 + ndtri(_TAUS))


def subsidy_forecast(rows: pd.DataFrame, **options: Any) -> Case:
    fit = forecast.subsidy_forecast(
        rows.eval("wage = 10 + 2 * w\ny = 1 * (wage < 11 + 3 * u)"), outcome="y", price="wage", subsidy=2, **options
    )
    before, after = ndtr(np.array([1, 3]) / 13**0.5)
    return fit, [after - before, before, after]


def schwarz_average(rows: pd.DataFrame, **options: Any) -> Case:
    models = ["1", "x", "x + w", "x + I(x**2)"]
    return forecast.model_average(rows.eval("d = z\ny = d + x + u"), models=models, **_ROLES, draws=0), [1]


def _log_normal(rows: pd.DataFrame, level: str) -> pd.DataFrame:
    return rows.eval(f"y = exp({level} + 0.3 * d + (0.4 + 0.2 * d) * u)")


def distributional_did(rows: pd.DataFrame, **options: Any) -> Case:
    rows = _log_normal(rows.eval("t = 1 * (r > 0)\nd = z * t"), "0.5 * z + 0.2 * t")
    return distributional.gamlss_did(rows, outcome="y", group="z", time="t", **_LOG_NORMAL, **options), _SHIFTS


def mundlak_panel(rows: pd.DataFrame, **options: Any) -> Case:
    rows = rows.iloc[: len(rows) // 4].assign(unit=lambda part: part.index // 10)
    rows = rows.assign(own=rows.groupby("unit")["w"].transform("first")).eval("d = 1 * (own + v > 0)")
    fit = distributional.gamlss_panel(_log_normal(rows, "0.5 * own"), unit="unit", **_LOG_NORMAL, **_ROLES, **options)
    return fit, _SHIFTS


def residual_inclusion(rows: pd.DataFrame, draws: int, **options: Any) -> Case:
    rows = rows.eval("d = w + v\ny = exp(0.3 * d + 0.5 * v + 0.4 * u)")
    fit = distributional.gamlss_iv(rows, instruments="w", **_LOG_NORMAL, **_ROLES, draws=max(draws // 5, 2), **options)
    return fit, [0.3, 0]


def distributional_discontinuity(rows: pd.DataFrame, **options: Any) -> Case:
    rows = _log_normal(rows.eval("d = 1 * (r >= 0)"), "0.5 * r")
    return distributional.gamlss_discontinuity(rows, outcome="y", running="r", **_LOG_NORMAL, **options), _SHIFTS


CASES: dict[str, Callable[..., Case]] = {
    "Exact matching": exact_matching,
    "Firpo's quantile effects": firpo_quantiles,
    "Complier quantiles": complier_quantiles,
    "Conditional LATE": conditional_late,
    "Bivariate probit": bivariate_probit_late,
    "Switching regression": switching_regression,
    "Marginal treatment effects": marginal_effects,
    "Fuzzy discontinuity": fuzzy_discontinuity,
    "Quantiles at a cutoff": quantiles_at_a_cutoff,
    "Subsidy forecast": subsidy_forecast,
    "Schwarz-weighted average": schwarz_average,
    "GAMLSS difference-in-differences": distributional_did,
    "GAMLSS Mundlak panel": mundlak_panel,
    "GAMLSS residual inclusion": residual_inclusion,
    "GAMLSS discontinuity": distributional_discontinuity,
}


def run(name: str, size: int, draws: int, seed: int) -> pd.DataFrame:
    fit, truth = CASES[name](_rows(generator(seed, f"designs/{name}"), size), draws=draws, seed=seed)
    return fit.tidy().assign(method=name, truth=truth, rows=fit.observations, failed=fit.failed_draws, data="simulated")


def known_truths(draws: int, seed: int) -> pd.DataFrame:
    return pd.concat(run(name, 5000, draws, seed) for name in CASES)

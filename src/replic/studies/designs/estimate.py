"""The published specifications. Each step gives rows of panel, row, column, estimate and std_error."""

from typing import Any

import numpy as np
import pandas as pd

from replic.core.quantile_regression import quantile_regression
from replic.data.formula import parse_terms
from replic.designs import compliers, discontinuity
from replic.designs.experiments import difference_in_differences, experiment
from replic.designs.instruments import instrumental_variables
from replic.designs.matching import matching, quantile_effects
from replic.designs.result import DesignResult

_ADJUSTED = "age + I(age**2) + education + nodegree + black + hispanic + re74 + re75"
_SCORE = f"{_ADJUSTED} + I(education**2) + married"
SCORES = {
    "psid": f"{_SCORE} + I(re74**2) + I(re75**2) + u74:black",
    "cps": f"{_SCORE} + u74 + u75 + education:re74 + I(age**3)",
}
_TAUS = [0.15, 0.25, 0.5, 0.75, 0.85]
_ENROLMENT = {"": "", " and enrolment": " + c_size", " and its square": " + c_size + I(c_size**2 / 100)"}


def _entry(
    panel: str, row: str, column: str, found: DesignResult | pd.DataFrame | float | None, position: int = 0
) -> dict[str, Any]:
    """``None`` stands for absent data."""
    entry: dict[str, Any] = {
        "panel": panel,
        "row": row,
        "column": column,
        "present": found is not None,
        "std_error": np.nan,
    }
    if isinstance(found, DesignResult | pd.DataFrame):
        table = found.tidy() if isinstance(found, DesignResult) else found
        return entry | table.iloc[position][["estimate", "std_error"]].to_dict()
    return entry | {"estimate": np.nan if found is None else found}


def training(men: pd.DataFrame, draws: int, seed: int) -> dict[str, pd.DataFrame]:
    roles: dict[str, Any] = {"outcome": "re78", "treatment": "treat"}
    entries, others = [], []
    for name, row in {"nsw": "NSW", "psid": "PSID-1", "cps": "CPS-1"}.items():
        rows = men[(men["treat"] == 1) | (men["sample"] == name)]
        for column, terms in (("Unadjusted", ""), ("Adjusted", _ADJUSTED)):
            entries.append(
                _entry(
                    "",
                    row,
                    column,
                    experiment(rows, covariates=terms, adjustment="additive", covariance="classical", **roles),
                )
            )
        if name in SCORES:
            matched = matching(rows, covariates=SCORES[name], method="propensity", **roles)
            entries.append(_entry("", row, "Matched on the score", matched))
            for method, label in {
                "nearest": "Nearest neighbour",
                "kernel": "Kernel",
                "ipw": "Inverse-probability weights",
            }.items():
                fit = matching(
                    rows,
                    covariates=SCORES[name],
                    method=method,
                    draws=draws * (method != "nearest"),
                    seed=seed,
                    **roles,
                )
                others.append(_entry(f"Training against {row} (dollars)", label, "Effect", fit))
    quantiles = quantile_effects(
        men[men["sample"] == "nsw"], taus=list(np.arange(5, 19) / 20), draws=draws, seed=seed, **roles
    )
    details = {name: matched.tidy(name) for name in ("balance", "support")}
    return {
        "dehejia_wahba": pd.DataFrame(entries),
        "matched": pd.DataFrame(others),
        "nsw_quantiles": quantiles.tidy(),
        **details,
    }


def instruments(men: pd.DataFrame, households: pd.DataFrame, draws: int, seed: int) -> dict[str, pd.DataFrame]:
    controls = " + ".join(["exper + I(exper**2) + black + south + smsa + smsa66", *(f"reg66{k}" for k in range(2, 10))])
    roles: dict[str, Any] = {"outcome": "lwage", "treatment": "educ", "covariates": controls, "covariance": "classical"}
    card = [
        _entry("", "Least squares", "Return to schooling", experiment(men, adjustment="additive", **roles)),
        _entry(
            "",
            "Two-stage least squares",
            "Return to schooling",
            instrumental_variables(men, instruments="nearc4", **roles),
        ),
    ]
    households = households.assign(assets=1000 * households["nettfa"])
    roles = {
        "outcome": "assets",
        "treatment": "p401k",
        "covariates": "inc + I(age - 25) + I((age - 25)**2) + marr + fsize",
    }
    two_stage = instrumental_variables(households, instruments="e401k", **roles)
    first_step: dict[str, Any] = {"instrument_model": "C(age) * C(marr) + poly(inc, 6)", "first_step": "linear"}
    fits = {
        "Least squares": experiment(households, adjustment="additive", **roles),
        "First stage": two_stage.tidy("first_stage"),
        "Two-stage least squares": two_stage,
        "Kappa-weighted least squares": compliers.kappa_regression(
            households, instrument="e401k", **first_step, **roles
        ),
    }
    roles |= {"instrument": "e401k", "draws": draws, "seed": seed}
    panel, shares = "401(k) participation (dollars)", two_stage.tidy("shares")
    others = [
        _entry(panel, "Ratio of weighting estimators", "Effect", compliers.conditional_late(households, **roles)),
        _entry(panel, "Share of compliers", "Effect", shares["estimate"][0]),
    ]
    roles |= {"outcome": "nettfa", "draws": 0}
    return {
        "card": pd.DataFrame(card),
        "abadie": pd.DataFrame(_entry("", row, "401(k) participation", fit) for row, fit in fits.items()),
        "late": pd.DataFrame(others),
        "compliers": compliers.complier_distributions(households, **roles).tidy("distributions"),
    }


def job_training(trainees: pd.DataFrame) -> pd.DataFrame:
    entries = []
    for male, panel in ((1, "Men"), (0, "Women")):
        found: dict[str, list[Any]] = {"OLS and QR": [None] * 6, "2SLS and QTE": [None] * 6}
        if len(trainees):
            rows = trainees[trainees["male"] == male]
            controls = " + ".join(name for name in rows.columns[5:] if name != "afdc" or not male)
            roles: dict[str, Any] = {"outcome": "earnings", "treatment": "trained", "covariates": controls}
            design = parse_terms(f"trained + {controls}").design(rows).matrix
            plain = quantile_regression(
                design, rows["earnings"].to_numpy(dtype=float), np.ones(len(rows)), np.array(_TAUS)
            )
            expected = "poly(earnings, 5)" if male else "poly(earnings, 3) * classroom"
            fit = compliers.iv_quantile_effects(
                rows,
                instrument="assigned",
                instrument_model="",
                expected_instrument=expected,
                taus=_TAUS,
                draws=0,
                **roles,
            )
            found["OLS and QR"] = [experiment(rows, adjustment="additive", **roles), *plain[:, 1]]
            found["2SLS and QTE"] = [
                instrumental_variables(rows, instruments="assigned", **roles),
                *fit.tidy()["estimate"],
            ]
        entries += [
            _entry(panel, row, str(column), value)
            for row, values in found.items()
            for column, value in zip(["Mean", *_TAUS], values, strict=True)
        ]
    return pd.DataFrame(entries)


def class_size(classes: pd.DataFrame) -> pd.DataFrame:
    entries = []
    for grade, subject in ((grade, subject) for grade in (5, 4) for subject in ("reading", "math")):
        column, rows = f"Grade {grade} {subject}", classes[classes["grade"] == grade]
        roles: dict[str, Any] = {
            "outcome": subject,
            "treatment": "classize",
            "cluster": "schlcode",
            "covariance": "moulton",
        }
        if present := len(rows) > 0:
            rows = rows.dropna(subset=subject)
        entries.append(_entry("Full sample", "Least squares", column, experiment(rows, **roles) if present else None))
        for panel in ("Full sample", "Discontinuity sample"):
            if present and panel != "Full sample":
                rows = rows[((rows["c_size"] - 36) % 40 < 10) & rows["c_size"].between(36, 125)]
            for label, terms in list(_ENROLMENT.items())[: 3 if panel == "Full sample" else 2]:
                fit = (
                    instrumental_variables(rows, instruments="rule", covariates=f"tipuach{terms}", **roles)
                    if present
                    else None
                )
                entries.append(_entry(panel, f"2SLS with disadvantage{label}", column, fit))
        if subject == "reading":
            entries.append(
                _entry("Classes", "Number", column, float((classes["grade"] == grade).sum()) if present else None)
            )
    return pd.DataFrame(entries)


def incumbency(elections: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """At the published bandwidths, which are inputs of the specification; then by our own rule and other methods."""
    roles: dict[str, Any] = {"outcome": "vote", "running": "margin"}
    fit = discontinuity.regression_discontinuity(elections, bandwidth=17.708, bias_bandwidth=27.984, **roles)
    robust, window = fit.tidy().iloc[1], fit.tidy("window").iloc[0]
    values = {
        "Effect": fit,
        "Robust interval, lower": robust["conf_low"],
        "Robust interval, upper": robust["conf_high"],
    }
    values |= {f"Elections just {side}": window[side] for side in ("below", "above")}
    others = []
    for method, label in {
        "local_linear": "Local linear",
        "wald": "Local Wald",
        "control_function": "Cubic control function",
    }.items():
        other = discontinuity.regression_discontinuity(elections, method=method, **roles)
        others.append(
            _entry(
                "Incumbency (points of vote)",
                f"{label}, bandwidth {other.tidy('window')['bandwidth'][0]:.0f}",
                "Effect",
                other,
            )
        )
    return {
        "senate": pd.DataFrame(_entry("", row, "Value", value) for row, value in values.items()),
        "cutoffs": pd.DataFrame(others),
        **{name: fit.tidy(name) for name in ("bins", "sensitivity")},
    }


def minimum_wage(stores: pd.DataFrame) -> pd.DataFrame:
    rows, columns = ["Before", "After", "Change", "Change, balanced"], ["Pennsylvania", "New Jersey", "Difference"]
    found: list[Any] = [None] * 14
    if len(stores):
        waves = pd.concat(stores.assign(wave=wave, jobs=stores[f"jobs{wave}"]) for wave in (1, 2)).dropna(subset="jobs")
        roles: dict[str, Any] = {"outcome": "jobs", "group": "nj", "time": "wave"}
        pooled = difference_in_differences(waves, cluster="store", **roles).tidy("means")
        balanced = difference_in_differences(waves[waves["balanced"]], unit="store", **roles).tidy("means")
        found = [
            table.iloc[[3 * group + period]]
            for table, period in ((pooled, 0), (pooled, 1), (pooled, 2), (balanced, 2))
            for group in range(3)
        ]
        kept = stores[stores["wages"]].eval("change = jobs2 - jobs1")
        kept["gap"] = kept["nj"] * (5.05 / kept["wage1"] - 1).clip(lower=0)
        found += [experiment(kept, outcome="change", treatment=name, covariance="classical") for name in ("nj", "gap")]
    places = [("Table 3", row, column) for row in rows for column in columns]
    places += [("Table 4", row, "Difference") for row in ("New Jersey dummy", "Wage gap")]
    return pd.DataFrame(_entry(*place, value) for place, value in zip(places, found, strict=True))

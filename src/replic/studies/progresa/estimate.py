"""The Singh-Maddala regressions of section 4, their diagnostics, and the bootstrap over villages."""

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray
from replic.gamlss.comparison import compare_families
from replic.gamlss.effects import Contrast
from replic.gamlss.families.income import SinghMaddala
from replic.gamlss.measures import Measures
from replic.gamlss.regression import fit_gamlss
from replic.gamlss.result import GamlssResult
from replic.gamlss.vulnerability import fgls_vulnerability
from replic.studies.progresa.names import CONTINUOUS, HEAD, MEASURES, REGRESSORS, SAMPLES, is_stand_in, sample_of
from replic.studies.progresa.standin import true_parameters

FORMULA = f"consumption ~ {' + '.join(REGRESSORS)}"


class Procedure:
    """A fit, and its effects at the paper's household as a function of the coefficients.

    With ``family="gb2"`` this is what the authors' script does in its bootstrap: it leaves the shape nu free, and
    then takes the measures from mu, sigma and tau as if nu were 1.
    """

    def __init__(self, rows: pd.DataFrame, source: pd.DataFrame, family: str = "singh_maddala") -> None:
        line, formulas = source["poverty_line"].iloc[0], {"nu": "1"} if family == "gb2" else {}
        self.fit = fit_gamlss(rows, FORMULA, family=family, formulas=formulas, cluster="village", poverty_line=line)
        self.measures = Measures(SinghMaddala(), list(MEASURES), line)
        self.contrast = Contrast(self.fit._model, "treated", HEAD, self.measures)

    def effects(self, coefficients: FloatArray) -> FloatArray:
        untreated, treated = (
            self.measures([*theta[:2], theta[-1]]) for theta in self.contrast.parameters(coefficients)
        )
        return (treated - untreated)[..., 0, :]


def fit(households: pd.DataFrame, source: pd.DataFrame) -> dict[str, pd.DataFrame]:
    effects, curves, fits = [], [], {}
    for sample in SAMPLES:
        rows = sample_of(households, sample)
        main, script = Procedure(rows, source), Procedure(rows, source, "gb2")
        truth = [main.measures(true_parameters(main.contrast.rows.assign(treated=arm)))[0] for arm in (0, 1)]
        table = main.fit.treatment_effects("treated", at=HEAD)[["term", "estimate", "untreated", "treated"]]
        effects.append(
            table.assign(
                sample=sample,
                households=len(rows),
                truth=truth[1] - truth[0] if is_stand_in(source) else np.nan,
                script_estimate=script.effects(script.fit._model.coefficients),
                script_shape=script.fit.predict()["nu"].iloc[0],
            )
        )
        curves.append(main.fit._curves("treated", HEAD).assign(sample=sample))
        fits[sample] = main.fit
    diagnostics = _diagnostics(sample_of(households, "ineligibles"), fits["ineligibles"])
    return {"effects": pd.concat(effects), "curves": pd.concat(curves), **diagnostics}


def _diagnostics(rows: pd.DataFrame, main: GamlssResult) -> dict[str, pd.DataFrame]:
    lognormal = fit_gamlss(rows, FORMULA, family="lognormal", poverty_line=main.poverty_line)
    risks = {
        "fgls": fgls_vulnerability(rows, FORMULA, poverty_line=main.poverty_line),
        "lognormal": lognormal.predict(measures=["vulnerability"]),
        "singh_maddala": main.predict(measures=["vulnerability"]),
    }
    risk = pd.DataFrame({name: table["vulnerability"] for name, table in risks.items()})
    checks = {
        **main.cluster_test().rename({"statistic": "f_statistic"}),
        "coefficients": main.degrees_of_freedom,
        "poor": (rows["consumption"] < main.poverty_line).mean(),
        **risk.mean().add_suffix("_mean"),
        **risk.corrwith(risk["singh_maddala"]).add_suffix("_correlation"),
        **risk.isna().sum().add_suffix("_missing"),
    }
    candidates = ["lognormal", "gamma", "weibull", "singh_maddala", "dagum"]
    return {
        "residuals": pd.DataFrame({"lognormal": lognormal.residuals(), "singh_maddala": main.residuals()}),
        "checks": pd.DataFrame([checks]),
        "families": compare_families(rows, FORMULA, candidates),
    }


def bootstrap(households: pd.DataFrame, source: pd.DataFrame, sample: str, chunk: range, seed: int) -> pd.DataFrame:
    """Both procedures on the same resamples of villages. The household stays where the full sample put it."""
    tables = []
    for name, family in {"correct": "singh_maddala", "script": "gb2"}.items():
        procedure = Procedure(sample_of(households, sample), source, family)
        resamples, refit = procedure.fit._model.bootstrap("pairs", seed, f"progresa/{sample}")
        coefficients = resamples.run(refit, chunk, progress=True)
        effects = pd.DataFrame(map(procedure.effects, coefficients), columns=list(MEASURES))
        failed, factor = np.isnan(coefficients[:, 0]), procedure.fit._model.small_sample_factor
        tables.append(effects.assign(sample=sample, procedure=name, draw=chunk, failed=failed, variance_factor=factor))
    return pd.concat(tables)


def smooth_covariates(households: pd.DataFrame, source: pd.DataFrame) -> pd.DataFrame:
    """The paper's robustness check, on the ineligibles: each continuous covariate is a smooth in every parameter."""
    rows, tables = sample_of(households, "ineligibles"), []
    smooth = "consumption ~ " + " + ".join(f"s({name})" if name in CONTINUOUS else name for name in REGRESSORS)
    for model, formula in {"Linear": FORMULA, "Smooth": smooth}.items():
        found = fit_gamlss(
            rows, formula, family="singh_maddala", cluster="village", poverty_line=source["poverty_line"][0]
        )
        for at, where in ((HEAD, "At the means"), ("average", "Averaged over households")):
            effects = found.treatment_effects("treated", at=at, measures=["mean", "gini", "vulnerability"])
            tables.append(effects.assign(model=model, panel=where, aic=found.aic, freedom=found.degrees_of_freedom))
    return pd.concat(tables)

"""The tables of the Progresa study."""

from typing import Any

import numpy as np
import pandas as pd

from replic.bootstrap.intervals import failures, quantile_mc_error, quantiles, standard_errors
from replic.core.arrays import FloatArray
from replic.report.tables import Table
from replic.studies.progresa.names import MEASURES, SAMPLES, TABLE_OF, is_stand_in

_BOUNDS = {"Lower bound": 0.025, "Upper bound": 0.975}
_PAPER_DRAWS = 499
_FAMILIES = {"lognormal": "Log-normal", "singh_maddala": "Singh-Maddala"}
_RESIDUALS = {"mean": "Mean", "variance": "Variance", "skewness": "Skewness", "kurtosis": "Kurtosis"}


def _table(source: pd.DataFrame, title: str, **options: Any) -> Table:
    unchecked = "The survey is absent; `replic data fetch progresa` gets it." if is_stand_in(source) else ""
    return Table(title, data=source["data"].iloc[0], unchecked=unchecked, **options)


def resampled(draws: pd.DataFrame, sample: str, procedure: str) -> FloatArray:
    rows = draws[(draws["sample"] == sample) & (draws["procedure"] == procedure)]
    return rows.sort_values("draw")[list(MEASURES)].to_numpy()


def table_1(source: pd.DataFrame, families: pd.DataFrame) -> Table:
    table = _table(
        source,
        "Table 1. Quantile residuals of the ineligible households",
        note="A good fit gives 0, 1, 0, 3 and 1. The log-normal has an identity link for the mean of log "
        "consumption, although the paper's equation 13 prints a log.",
    )
    for name, row in (_RESIDUALS | {"filliben": "Filliben correlation"}).items():
        for family, column in _FAMILIES.items():
            table.add(row, column, families.set_index("family").loc[family, name], digits=6)
    return table


def _effects(source: pd.DataFrame, effects: pd.DataFrame, draws: pd.DataFrame, sample: str) -> Table:
    own, correct = effects[effects["sample"] == sample], resampled(draws, sample, "correct")
    facts = draws[(draws["sample"] == sample) & (draws["procedure"] == "correct")]
    failed = int(facts["failed"].sum())
    table = _table(
        source,
        f"Table {TABLE_OF[sample]}. Treatment effects for {SAMPLES[sample].lower()}",
        stub="Effect on",
        note=f"{own['households'].iloc[0]:,} households. Bounds are 95% percentiles of {len(correct):,} resamples of "
        f"villages, and t is that of the paper's equation 43. {failed} refits failed, and in "
        f"{failures(correct)[1] - failed} more the variance does not exist; such draws are left out.",
    )
    errors = standard_errors(correct) * np.sqrt(facts["variance_factor"].iloc[0])
    for position, effect in enumerate(own.itertuples()):
        row, column = MEASURES[effect.term], correct[:, [position]]
        if is_stand_in(source):
            table.add(row, "True effect", effect.truth)
        table.add(row, "Estimate", effect.estimate)
        for bound, probability in _BOUNDS.items():
            error = quantile_mc_error(column, probability)[0]
            table.add(
                row,
                bound,
                quantiles(column, [probability])[0, 0],
                mc_error=error,
                paper_mc_error=error * np.sqrt(len(correct) / _PAPER_DRAWS),
                alternative=quantiles(resampled(draws, sample, "script"), [probability])[0, position],
                alternative_label="the bootstrap of the authors' script",
            )
        table.add(row, "t", effect.estimate / errors[position], digits=2)
    return table


def table_2(source: pd.DataFrame, effects: pd.DataFrame, draws: pd.DataFrame) -> Table:
    return _effects(source, effects, draws, "ineligibles")


def table_3(source: pd.DataFrame, effects: pd.DataFrame, draws: pd.DataFrame) -> Table:
    return _effects(source, effects, draws, "eligibles")


def table_4(source: pd.DataFrame, effects: pd.DataFrame, draws: pd.DataFrame) -> Table:
    return _effects(source, effects, draws, "all")


def intervals_both_ways(source: pd.DataFrame, effects: pd.DataFrame, draws: pd.DataFrame) -> Table:
    script = draws[draws["procedure"] == "script"]
    table = _table(
        source,
        "The intervals computed both ways",
        stub="Effect on",
        note="The script's way fits a GB2 with a free, constant shape nu and takes the measures as if nu were 1. Both "
        f"ways use the same resamples. Of its {len(script):,} refits {script['failed'].sum()} failed, and "
        f"{script['variance'].isna().sum() - script['failed'].sum()} more have no variance.",
    )
    for sample, own in effects.groupby("sample", sort=False):
        panel = f"{SAMPLES[sample]} (nu = {own['script_shape'].iloc[0]:.2f} in the GB2)"
        for procedure, column, estimate in (
            ("correct", "Singh-Maddala", "estimate"),
            ("script", "The script's way", "script_estimate"),
        ):
            bounds = quantiles(resampled(draws, sample, procedure), list(_BOUNDS.values()))
            for term, value, low, high in zip(own["term"], own[estimate], *bounds, strict=True):
                for statistic, shown in (("", value), ("conf_low", low), ("conf_high", high)):
                    table.add(MEASURES[term], column, shown, statistic=statistic, panel=panel)
    return table


def in_text(source: pd.DataFrame, effects: pd.DataFrame, checks: pd.DataFrame) -> Table:
    table, by_key = _table(source, "Sample sizes and numbers in the text"), effects.set_index(["sample", "term"])
    for sample, row in SAMPLES.items():
        table.add(row, "Value", by_key.loc[(sample, "mean"), "households"], digits=0)
    table.add("Coefficients of the Singh-Maddala model", "Value", checks["coefficients"][0], digits=0)
    table.add("Poverty line (pesos)", "Value", source["poverty_line"][0])
    table.add("Adjusted R² of residuals on villages", "Value", checks["adjusted_r_squared"][0])
    for arm in ("untreated", "treated"):
        table.add(f"Vulnerability, ineligible and {arm}", "Value", by_key.loc[("ineligibles", "vulnerability"), arm])
    return table


def _families(table: Table, families: pd.DataFrame) -> Table:
    for fit in families.itertuples():
        name = fit.family.removeprefix("zero_adjusted_")
        row = _FAMILIES.get(name, name.capitalize()) + ("" if fit.converged else " (no maximum)")
        table.add(row, "Coefficients", fit.degrees_of_freedom, digits=0)
        for column in ("Deviance", "AIC", "BIC"):
            table.add(row, column, getattr(fit, column.lower()), digits=2)
        table.add(row, "Filliben correlation", fit.filliben, digits=4)
    return table


def family_comparison(source: pd.DataFrame, families: pd.DataFrame) -> Table:
    return _families(_table(source, "Families for the ineligible households, best first"), families)


def vulnerability(source: pd.DataFrame, checks: pd.DataFrame) -> Table:
    found = checks.iloc[0]
    table = _table(
        source,
        "Vulnerability of the ineligible households by three methods",
        note=f"The share that is in fact below the poverty line is {found['poor']:.3f}. FGLS is the three-step "
        f"estimate of the paper's section 3.1, which has no value where its fitted variance is negative.",
    )
    for name, row in ({"fgls": "FGLS"} | _FAMILIES).items():
        table.add(row, "Mean", found[f"{name}_mean"])
        table.add(row, "Correlation with Singh-Maddala", found[f"{name}_correlation"])
        table.add(row, "Households with no value", found[f"{name}_missing"], digits=0)
    return table


def nsw_effects(nsw: pd.DataFrame) -> Table:
    table = Table(
        "NSW experiment: average effects of training on 1978 earnings",
        note=f"Thousands of 1982 dollars; {nsw['men'][0]} men. A zero-adjusted gamma, with training, age and education "
        f"in the mean and in the probability of zero, and training in the dispersion. Intervals are 95% percentiles "
        f"of {nsw['draws'][0]:,} resamples, of which {nsw['failed_draws'].max()} failed.",
    )
    rows = MEASURES | {"zero": "Probability of no earnings", "median": "Median", "quantile_0.9": "Ninth decile"}
    for effect in nsw.itertuples():
        for column, value in (
            ("Untreated", effect.untreated),
            ("Treated", effect.treated),
            ("Effect", effect.estimate),
        ):
            table.add(rows[effect.term], column, value)
        for end in ("conf_low", "conf_high"):
            table.add(rows[effect.term], "95% interval", getattr(effect, end), statistic=end)
    return table


def nsw_family_comparison(nsw_families: pd.DataFrame) -> Table:
    return _families(Table("NSW experiment: zero-adjusted families, best first"), nsw_families)


def smooth_covariates(source: pd.DataFrame, smooth: pd.DataFrame) -> Table:
    note = "Ineligible households, with delta-method errors clustered by village. The paper prints no figures."
    table = _table(source, "Robustness: smooth covariates", stub="Effect on", note=note)
    for effect in smooth.itertuples():
        for statistic, value in (("", effect.estimate), ("std_error", effect.std_error)):
            table.add(MEASURES[effect.term], effect.model, value, statistic=statistic, panel=effect.panel)
    for fit in smooth.drop_duplicates("model").itertuples():
        table.add("Degrees of freedom", fit.model, fit.freedom, panel="Fit", digits=1)
        table.add("Corrected AIC", fit.model, fit.aic, panel="Fit", digits=1)
    return table

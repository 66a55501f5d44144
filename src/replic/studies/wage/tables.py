"""The tables of the wage study."""

import pandas as pd

from replic.bootstrap.intervals import failures, percentile_intervals
from replic.report.tables import Table, stars

_TERMS = ["log(EXP)", "log(WKS)", "OCC", "IND", "SOUTH", "SMSA", "MS", "UNION", "FEM", "BLK", "ED"]
_COLUMNS = {"naive": "(i) Naive", "subset": "(ii) Subset", "change": "(v) Probit", "change_effect": "(v) Probit APE"}


def table_1(coefficients: pd.DataFrame) -> Table:
    table = Table(
        "Table 1. The wage equation in first differences, and the probability of a change",
        note="Standard errors, clustered by person, are in brackets; those of the average partial effects (APE) are "
        "by the delta method. Every model has year dummies, and the probit has the person means of log(EXP) and "
        "log(WKS). Stars mark significance at 10, 5 and 1%. The paper heads the probit (v) and calls it (iii) in its "
        "text.",
    )
    by_key = coefficients.set_index(["model", "term"])
    for term in _TERMS:
        for model, column in _COLUMNS.items():
            if (model, term) in by_key.index:
                estimate, error = by_key.loc[(model, term), ["estimate", "std_error"]]
                table.add(term, column, estimate, mark=stars(estimate, error))
                table.add(term, column, error, statistic="std_error")
    return table


def partial_effects(effects: pd.DataFrame, draws: pd.DataFrame) -> Table:
    rows = {"without_year_effects": "Year effects left out (the paper's)", "with_year_effects": "Year effects included"}
    resampled = draws[list(rows)].to_numpy()
    found = percentile_intervals(effects[list(rows)].mean().to_numpy(), resampled, 0.95)
    table = Table(
        "The partial effect of log experience on the log wage",
        stub="Expected change in equation 16",
        note=f"The standard error and 95% percentile interval of the mean come from {len(draws):,} resamples of "
        f"people, of which {failures(resampled).max():,} failed. The paper prints the first row's figures in its text.",
    )
    for position, (name, row) in enumerate(rows.items()):
        table.add(row, "Mean", found.estimate[position])
        table.add(row, "Mean", found.std_error[position], statistic="std_error")
        table.add(row, "95% interval", found.conf_low[position], statistic="conf_low")
        table.add(row, "95% interval", found.conf_high[position], statistic="conf_high")
        table.add(row, "Minimum", effects[name].min())
        table.add(row, "Maximum", effects[name].max())
    return table


def in_text(panel: pd.DataFrame, coefficients: pd.DataFrame, effects: pd.DataFrame) -> Table:
    estimate = coefficients.set_index(["model", "term"])["estimate"]
    table = Table("Other numbers in the text", note="The regressions without year effects also have no intercept.")
    table.add("People", "Value", panel["id"].nunique(), digits=0)
    table.add("Share of wage changes that are zero (%)", "Value", 100 * (effects["wage_change"] == 0).mean(), digits=2)
    table.add("Naive coefficient of log(EXP)", "Value", estimate["naive", "log(EXP)"])
    table.add("The same without year effects", "Value", estimate["no_year_effects", "log(EXP)"])
    table.add("Coefficient of EXP without year effects", "Value", estimate["quadratic", "EXP"])
    table.add("Coefficient of its square", "Value", estimate["quadratic", "I(EXP ** 2)"], digits=5)
    for term in ("log(EXP)", "IND", "UNION", "FEM"):
        table.add(f"Effect of {term} on the probability of a change", "Value", estimate["change_effect", term])
    return table


def interval_coverage(coverage: pd.DataFrame) -> Table:
    table = Table("Coverage of the 95% interval, averaged over the scenarios", data="simulated")
    table.add("x from −2 to −1", "Coverage", coverage["tail_coverage"][0], mc_error=coverage["tail_mc_error"][0])
    table.add("x above −1", "Coverage", coverage.loc[coverage["x"] > -1, "coverage"].mean())
    return table


def proposition_2_2(variance: pd.DataFrame) -> Table:
    design = variance.iloc[0]
    table = Table(
        "Proposition 2.2. The variance of the naive estimator",
        data="simulated",
        note=f"{design['samples']:,} samples of {design['size']} rows with fixed regressors, a constant probability "
        f"of a change π = {design['probability']}, θ = ({', '.join(f'{value:g}' for value in variance['theta'])}) and "
        f"error variance {design['noise']}. The Monte Carlo error is in brackets.",
    )
    for row in variance.itertuples():
        table.add(row.term, "Simulation", row.simulated, digits=4)
        table.add(row.term, "Simulation", row.mc_error, digits=4, statistic="std_error")
        table.add(row.term, "Independent rows", row.sandwich, digits=4)
        table.add(row.term, "Proposition 2.2", row.proposition, digits=4)
    return table

"""The tables of the staggered quantile study."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from replic.core.errors import at_most
from replic.report.tables import Table

PANELS = {"full": "all 2,284 counties", "mpdta": "the 500 counties of mpdta"}
_PAPER_REPLICATIONS = 2000
_FIRST_CELL = "cohort == 2 and period == 2 and not mid_ranks"
_UNRECOVERED = "DGP 3 could not be recovered; these figures are for a design that comes near it."


def main_panel(table: pd.DataFrame) -> str:
    return "full" if (table["source"] == "full").any() else "mpdta"


def _estimator(case: Any) -> str:
    return "conditional" if case.conditional else "unconditional"


def _simulated(title: str, cases: pd.DataFrame, place: Callable[[Any], tuple[str, str]], truth: bool = True) -> Table:
    """``place`` gives a case's panel and row."""
    count, failed = cases["replications"].iloc[0], cases["failed"].max()
    lost = f"Up to {failed} of them had no estimate in a row and are left out." if failed else "None failed."
    table = Table(
        title,
        data="simulated",
        note=f"A reconstruction of the paper's design, with {count:,} replications. {lost} Monte Carlo errors take "
        f"the paper to have run {_PAPER_REPLICATIONS:,}.",
    )
    for case in cases.itertuples():
        panel, row = place(case)
        details: dict[str, Any] = {"panel": panel} | ({"checked": False, "note": _UNRECOVERED} if case.dgp == 3 else {})
        if truth:
            table.add(row, "Quantile", case.truth, **details)
        for column, value, error in (("Bias", case.bias, case.bias_error), ("RMSE", case.rmse, case.rmse_error)):
            theirs = error * np.sqrt(count / _PAPER_REPLICATIONS)
            table.add(row, column, value, mc_error=error, paper_mc_error=theirs, **details)
    return table


def _by_design(simulation: pd.DataFrame, number: int, periods: int) -> Table:
    cases = simulation.query(f"{_FIRST_CELL} and periods == {periods} and dgp <= 3 and not quadratic")
    return _simulated(
        f"Table {number}. The counterfactual quantiles of cohort 2 in period 2, with T = {periods}",
        cases.sort_values(["size", "tau"], kind="stable"),
        lambda case: (f"n = {case.size}, τ = {case.tau}", f"DGP {case.dgp}, {_estimator(case)}"),
    )


def table_1(simulation: pd.DataFrame) -> Table:
    return _by_design(simulation, 1, 4)


def table_2(simulation: pd.DataFrame) -> Table:
    return _by_design(simulation, 2, 10)


def _violated(simulation: pd.DataFrame, title: str, dgp: int) -> Table:
    cases = simulation[simulation["dgp"] == dgp].sort_values("tau", kind="stable")
    return _simulated(
        title, cases, lambda case: (f"τ = {case.tau}", f"Violation {case.violation:.2f}, {_estimator(case)}")
    )


def table_3(simulation: pd.DataFrame) -> Table:
    return _violated(simulation, "Table 3. When distributional parallel trends fail (DGP 4)", 4)


def table_4(simulation: pd.DataFrame) -> Table:
    return _violated(simulation, "Table 4. When copula invariance fails (DGP 5)", 5)


def _all_cells(simulation: pd.DataFrame, dgp: int) -> Table:
    cases = simulation.query(f"dgp == {dgp} and periods == 4 and tau == 0.5 and not quadratic and not mid_ranks")
    return _simulated(
        f"Table C.{dgp}. The counterfactual median of every cohort and period (DGP {dgp})",
        cases.sort_values(["size", "conditional"], kind="stable"),
        lambda case: (f"n = {case.size}, {_estimator(case)}", f"Cohort {case.cohort}, period {case.period}"),
    )


def table_c1(simulation: pd.DataFrame) -> Table:
    return _all_cells(simulation, 1)


def table_c2(simulation: pd.DataFrame) -> Table:
    return _all_cells(simulation, 2)


def table_c3(simulation: pd.DataFrame) -> Table:
    return _all_cells(simulation, 3)


def table_c4(simulation: pd.DataFrame) -> Table:
    return _simulated(
        "Table C.4. DGP 2 with a quadratic trend",
        simulation[simulation["quadratic"]],
        lambda case: (f"n = {case.size}, {_estimator(case)}", f"τ = {case.tau}"),
    )


def mid_ranks(simulation: pd.DataFrame) -> Table:
    valid = "(dgp == 1 or dgp == 2 and conditional) and periods == 4 and not quadratic and cohort == 2 and period == 2"
    table = Table("Ranks at the top or the middle of the CDF's step, at the median", data="simulated")
    for case in simulation.query(f"{valid} and tau == 0.5").itertuples():
        for column, value in (("Bias", case.bias), ("RMSE", case.rmse)):
            row = f"DGP {case.dgp}, {_estimator(case)}, n = {case.size}"
            table.add(row, f"{column}, {'mid-ranks' if case.mid_ranks else 'top ranks'}", value)
    return table


def mean_effects(means: pd.DataFrame) -> Table:
    present = main_panel(means) == "full"
    table = Table(
        "Callaway and Sant'Anna's Table 3. Mean effects on log teen employment",
        data="real" if present else "absent",
        unchecked="" if present else "The full panel is absent; `replic data fetch minimum_wage` gets it.",
        note="Never-treated comparison. Standard errors, in brackets, are from resampling counties; "
        f"{at_most(means['failed_draws'].max())} of the {means['draws'].iloc[0]:,} draws failed.",
    )
    labels = {
        "overall": "Simple average",
        "cohort_average": "Average over cohorts",
        "event_time_average": "Average over event times",
    }
    for variant, column in {"unconditional": "Unconditional", "covariates": "Doubly robust"}.items():
        own = means[(means["source"] == main_panel(means)) & (means["variant"] == variant) & ~(means["event_time"] < 0)]
        for mean in own.itertuples():
            row = labels.get(mean.by) or f"{mean.by.replace('_', ' ').capitalize()} {getattr(mean, mean.by):.0f}"
            table.add(row, column, mean.estimate if present else np.nan)
            if present:
                table.add(row, column, mean.std_error, statistic="std_error")
    return table


def quantile_effects(quantiles: pd.DataFrame) -> Table:
    table = Table(
        "Overall quantile effects on log teen employment, by four estimators",
        note="Averages over cohorts and years, weighted by cohort size, with bootstrap standard errors. The propensity "
        "score uses Callaway and Sant'Anna's covariates, or in mpdta log population.",
    )
    columns = {
        "unconditional": "Theorem 1",
        "covariates": "Propensity",
        "cic": "Changes-in-changes",
        "qdid": "Quantile DID",
    }
    for effect in quantiles.query("by == 'overall' and tau in (0.1, 0.25, 0.5, 0.75, 0.9)").itertuples():
        for statistic, value in (("", effect.estimate), ("std_error", effect.std_error)):
            table.add(
                f"τ = {effect.tau}",
                columns[effect.variant],
                value,
                statistic=statistic,
                panel=PANELS[effect.source].capitalize(),
            )
    return table


def distribution_tests(dominance: pd.DataFrame, inequality: pd.DataFrame) -> Table:
    table = Table(
        f"Dominance and inequality, in {PANELS[main_panel(dominance)]}",
        note="Each cohort's treated years are pooled. A small p-value rejects that the named distribution dominates. "
        "The Gini coefficient is that of employment, not of its log.",
    )
    for test in dominance.itertuples():
        column, panel = f"Cohort {test.cohort}", f"{'First' if test.order == 1 else 'Second'}-order dominance"
        table.add("Statistic", column, test.statistic, panel=panel)
        table.add("Share of draws at or below zero", column, test.share_at_most_zero, panel=panel)
        table.add("p-value: the treated dominates", column, test.p_treated_dominates, panel=panel)
        table.add("p-value: the counterfactual dominates", column, test.p_counterfactual_dominates, panel=panel)
    for effect in inequality.query("term == 'gini' or tau == 0.5").itertuples():
        row = "Gini coefficient" if effect.term == "gini" else "Share of the lower half of counties"
        for statistic, value in (("", effect.estimate), ("std_error", effect.std_error)):
            table.add(
                row, f"Cohort {effect.cohort}", value, statistic=statistic, panel="Effect on inequality", digits=4
            )
    return table


def pre_treatment_checks(checks: pd.DataFrame) -> Table:
    table = Table(
        f"The two assumptions before treatment, in {PANELS[main_panel(checks)]}",
        stub="Change into",
        note="The distance is the largest gap between the CDFs of the cohort's and the never treated's yearly changes. "
        "Kendall's tau is between the change and the level that it starts from.",
    )
    columns = {
        "change_distance": "Distance",
        "change_p_value": "p-value of the distance",
        "kendall_cohort": "Tau, cohort",
        "kendall_comparison": "Tau, never treated",
        "kendall_p_value": "p-value of the taus",
    }
    for check in checks.itertuples():
        for name, column in columns.items():
            table.add(str(check.period), column, getattr(check, name), panel=f"Cohort {check.cohort}")
    return table

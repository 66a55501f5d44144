"""The staggered quantile study's part of the report."""

import pandas as pd

from replic.data.sources import BUNDLED, EXTERNAL
from replic.report.section import Finding, Section, Shown
from replic.report.tables import number
from replic.studies.qtt.tables import PANELS, main_panel


def section(
    ledger: pd.DataFrame, simulation: pd.DataFrame, quantiles: pd.DataFrame, checks: pd.DataFrame, audit: pd.DataFrame
) -> Section:
    full = main_panel(quantiles) == "full"
    source, panel = EXTERNAL["minimum_wage"] if full else BUNDLED["mpdta"], PANELS[main_panel(quantiles)]
    figures = {
        "overall_effects": f"The overall effect by quantile, in {panel}",
        "cohort_effects": f"Effects by cohort, in {panel}",
        "event_study": f"An event study by quantile, in {panel}; the year before adoption is the base",
        "distributions": f"Observed and counterfactual distributions, in {panel}",
    }
    return Section(
        study="qtt",
        title="Staggered quantile effects",
        paper="Ciaccio, Distributional difference-in-differences with multiple time periods, arXiv 2408.01208.",
        question="When units adopt a policy at different dates, can its effect on the whole distribution be recovered, "
        "and not only on the mean? The paper answers by simulation; here the estimator also meets real data.",
        method=[
            "Two assumptions identify what a cohort's outcomes would have been. Its untreated changes are distributed "
            "like those of the never treated, and depend on the starting level in the same way. So each comparison "
            "unit's change is added to the cohort's starting outcome at that unit's rank. With covariates, the changes "
            "are first reweighted by a propensity score.",
            "The simulation designs are reconstructions, inferred from the printed population quantiles and biases. "
            "The application resamples counties, as Callaway and Sant'Anna do. Minimum wages are set by states, so "
            "its intervals leave out shocks that a state's counties share.",
        ],
        data=f"{source.title}. Source: {source.citation}.",
        warning=""
        if full
        else "The full county panel is absent, so the application uses the bundled mpdta and "
        "Callaway and Sant'Anna's table is not checked. Get it with: replic data fetch minimum_wage",
        ledger=ledger.to_dict("records"),
        findings=_findings(simulation, quantiles, checks, audit),
        exhibits=[
            *(Shown(name=f"table_{name}", folded=name != "1") for name in ("1", "2", "3", "4", "c1", "c2", "c3", "c4")),
            Shown(name="mid_ranks"),
            Shown(name="mean_effects", folded=not full),
            *(Shown(name=name, title=title) for name, title in figures.items()),
            Shown(name="mpdta_effects", title=f"Effects by cohort, in {PANELS['mpdta']}", folded=True),
            *(Shown(name=name) for name in ("quantile_effects", "distribution_tests", "pre_treatment_checks")),
        ],
    )


def _findings(
    simulation: pd.DataFrame, quantiles: pd.DataFrame, checks: pd.DataFrame, audit: pd.DataFrame
) -> list[Finding]:
    judged = audit[(audit["data"] == "simulated") & (audit["verdict"] != "not checked")]
    differs = judged[judged["verdict"] == "differs"]
    small = simulation.query(
        "dgp == 2 and periods == 4 and size == 100 and cohort == 2 and period == 2 and conditional and tau == 0.5 "
        "and not quadratic"
    ).set_index("mid_ranks")
    own = quantiles[quantiles["source"] == main_panel(quantiles)]
    overall = own.query("variant == 'unconditional' and by == 'overall'").set_index("tau")
    return [
        Finding(
            title="The reconstructed simulations.",
            text=f"Of {len(judged)} printed numbers, {len(judged) - len(differs)} are reproduced or within Monte Carlo "
            f"error. Of the {len(differs)} that differ, {differs['claim'].str.contains('n = 100,').sum()} are at n = "
            f"100. DGP 3 could not be recovered and is not checked.",
            exhibit="table_1",
        ),
        Finding(
            title="The small-sample bias comes from how ranks are defined.",
            text=f"The top comparison unit always maps to the cohort's maximum. At n = 100, mid-ranks take the "
            f"conditional estimator's bias at the median from {number(small['bias'][False], 3)} to "
            f"{number(small['bias'][True], 3)}, and its RMSE from {small['rmse'][False]:.3f} to "
            f"{small['rmse'][True]:.3f}.",
            exhibit="mid_ranks",
        ),
        Finding(
            title="Minimum wages, beyond the mean.",
            text=f"In {PANELS[main_panel(quantiles)]}, the effect on log teen employment is "
            f"{number(overall['estimate'][0.1], 3)} at the first decile and {number(overall['estimate'][0.9], 3)} at "
            f"the ninth; the uniform band leaves out zero at {(overall['band_low'] * overall['band_high'] > 0).sum()} "
            f"of {len(overall)} quantiles. Before treatment, equal distributions of changes are rejected at 5% in "
            f"{(checks['change_p_value'] < 0.05).sum()} of {len(checks)} cohort-years, which bears on how far the "
            f"estimates are causal.",
            exhibit="overall_effects",
        ),
    ]

"""The Progresa study's part of the report."""

import numpy as np
import pandas as pd

from replic.bootstrap.intervals import quantiles
from replic.data.sources import BUNDLED, EXTERNAL
from replic.report.section import Finding, Section, Shown
from replic.report.tables import number
from replic.studies.progresa.names import MEASURES, SAMPLES, TABLE_OF, is_stand_in
from replic.studies.progresa.tables import resampled

_FIGURES = {
    "figure_1": "Figure 1. Food consumption of the ineligible households",
    "figure_2": "Figure 2. Q-Q plots of the quantile residuals, and their worm plots",
    "figure_3": "Figure 3. Fitted distributions for the average ineligible household",
    "figure_s1": "Figure S1. Fitted distributions for the average eligible household",
    "figure_s2": "Figure S2. Fitted distributions for the average household",
    "figure_s3": "Figure S3. Bootstrap draws of the effect on the ineligibles' Gini coefficient",
    "figure_s4": "Figure S4. That effect's interval as the draws accumulate",
    "published_intervals": "The 95% intervals: rebuilt, published, and by the script's way",
}


def section(
    source: pd.DataFrame,
    effects: pd.DataFrame,
    draws: pd.DataFrame,
    ledger: pd.DataFrame,
    checks: pd.DataFrame,
    nsw: pd.DataFrame,
    audit: pd.DataFrame,
) -> Section:
    simulated, survey, trial = is_stand_in(source), EXTERNAL["progresa"], BUNDLED["nsw"]
    data = f"{survey.title}. Source: {survey.citation}."
    if simulated:
        data = "A simulated survey in the layout of the real one, with known effects."
    elif not source["known_checksum"][0]:
        data += " This file's checksum is not that of the known public copy; it was accepted on its contents."
    figure = {
        name: Shown(name=name, title=title, simulated=simulated, folded="_s" in name)
        for name, title in _FIGURES.items()
    }
    mean, zero = (nsw.set_index("term").loc[term] for term in ("mean", "zero"))
    training = Finding(
        title="The same method on the NSW experiment.",
        text=f"Training changes mean earnings by {number(1000 * mean['estimate'], 0)} dollars (95% interval "
        f"{number(1000 * mean['conf_low'], 0)} to {number(1000 * mean['conf_high'], 0)}), and the probability of "
        f"earning nothing from {zero['untreated']:.2f} to {zero['treated']:.2f}.",
        exhibit="nsw_effects",
    )
    return Section(
        study="progresa",
        title="Progresa beyond the mean",
        paper="Hohberg, Pütz and Kneib (2020), Treatment effects beyond the mean using distributional regression, "
        "PLoS ONE.",
        question="Mexico's cash transfers raised food consumption on average, even among households that did not get "
        "them. Did they also lower inequality and the risk of poverty?",
        method=[
            "Consumption follows a Singh-Maddala distribution whose three parameters each depend on the treatment and "
            "eight covariates. One fit then gives the effect on the mean, on inequality, and on vulnerability: the "
            f"probability of consuming under {source['poverty_line'][0]:.0f} pesos, which is 60% of the median.",
            "Effects are taken at the means of the continuous covariates, for a male, literate head who speaks no "
            f"indigenous language. Villages explain {checks['adjusted_r_squared'][0]:.1%} of the variance of the "
            f"residuals (F = {checks['f_statistic'][0]:.2f}), so the bootstrap resamples villages.",
        ],
        data=data,
        warning="The survey is absent, so this study ran on SIMULATED data and its published numbers are not "
        "checked. Get the real data with: replic data fetch progresa" * simulated,
        ledger=ledger.to_dict("records"),
        findings=[*([] if simulated else _findings(effects, draws, audit)), training],
        exhibits=[
            *(Shown(name=name) for name in ("table_2", "table_3", "table_4")),
            figure["published_intervals"],
            Shown(name="intervals_both_ways", folded=True),
            figure["figure_1"],
            Shown(name="table_1"),
            figure["figure_2"],
            figure["figure_3"],
            *(Shown(name=name) for name in ("in_text", "family_comparison", "smooth_covariates", "vulnerability")),
            *(figure[f"figure_s{number}"] for number in range(1, 5)),
            Shown(name="nsw_effects", caption=f"Real data in every build. {trial.title}. Source: {trial.citation}."),
            Shown(
                name="nsw_distributions",
                title="NSW experiment: fitted distributions of earnings, averaged over the men",
            ),
            Shown(name="nsw_family_comparison", folded=True),
        ],
    )


def _findings(effects: pd.DataFrame, draws: pd.DataFrame, audit: pd.DataFrame) -> list[Finding]:
    by_claim, fit = audit.set_index(["exhibit", "claim"]), effects.set_index(["sample", "term"])
    bounds = {
        way: np.array([quantiles(resampled(draws, sample, way), [0.025, 0.975]) for sample in SAMPLES])
        for way in ("correct", "script")
    }
    keys = [
        (f"table_{TABLE_OF[sample]}", f"{row} / {end} bound")
        for sample in SAMPLES
        for end in ("Lower", "Upper")
        for row in MEASURES.values()
    ]
    published = by_claim.loc[keys, "published"].to_numpy(dtype=float).reshape(bounds["correct"].shape)
    gaps = {way: np.abs(found - published) / np.diff(bounds["correct"], axis=1) for way, found in bounds.items()}
    share = {
        name: 1 - gaps["script"][..., part].sum() / gaps["correct"][..., part].sum()
        for name, part in (("mean", slice(1)), ("all", slice(None)))
    }
    gini = bounds["correct"][:, :, list(MEASURES).index("gini")]
    estimates = audit[audit["claim"].str.endswith("/ Estimate")]

    def interval(ends: np.ndarray) -> str:
        return f"[{number(ends[0, 0, 0], 1)}, {number(ends[0, 1, 0], 1)}]"

    def account(closed: float) -> str:
        return f"closes {closed:.0%} of the gap" if closed > 0 else "does not narrow the gap"

    return [
        Finding(
            title="Point estimates and conclusions.",
            text=f"{estimates['verdict'].isin(['reproduced', 'close']).sum()} of the {len(estimates)} estimates are "
            f"reproduced or close. The transfers raise the average household's consumption by "
            f"{fit.loc[('all', 'mean'), 'estimate']:.1f} pesos. The interval for the effect on the Gini coefficient "
            f"holds zero in {((gini[:, 0] < 0) & (gini[:, 1] > 0)).sum()} of the {len(SAMPLES)} samples.",
            exhibit="table_4",
        ),
        Finding(
            title="The published intervals seem to come from another model than the estimates.",
            text=f"For the ineligibles' mean the paper prints {interval(published)}, and resampling villages gives "
            f"{interval(bounds['correct'])}. The authors' script refits a GB2 with a free shape, here "
            f"{fit['script_shape'].iloc[0]:.2f}, and takes the measures as if it were 1. Doing so gives "
            f"{interval(bounds['script'])}. In units of interval width, that {account(share['mean'])} for the bounds "
            f"on the mean, and {account(share['all'])} over all {len(keys)} bounds. It is the likely cause, not a "
            f"proven one.",
            exhibit="published_intervals",
        ),
    ]

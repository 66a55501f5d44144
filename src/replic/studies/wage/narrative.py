"""The wage study's part of the report."""

import pandas as pd
from scipy.special import ndtr

from replic.data.sources import BUNDLED
from replic.report.section import Finding, Section, Shown
from replic.report.tables import number


def section(
    ledger: pd.DataFrame,
    coefficients: pd.DataFrame,
    effects: pd.DataFrame,
    draws: pd.DataFrame,
    scenarios: pd.DataFrame,
    coverage: pd.DataFrame,
    variance: pd.DataFrame,
) -> Section:
    source = BUNDLED["psid"]
    return Section(
        study="wage",
        title="Zero-inflated wage changes",
        paper="Cardot and Musolesi, on zero-inflated regression with panel data, sections 2 to 5.1.",
        question=f"Differencing a wage panel removes each person's fixed effect, but "
        f"{(effects['wage_change'] == 0).mean():.1%} of the yearly changes are exactly zero. Does treating them like "
        f"any other change misstate the return to experience?",
        method=[
            "The expected change is the probability that the wage moves, times the expected move. Least squares on "
            "the non-zero differences estimates the second factor (the subset estimator). A pooled probit with person "
            "means, for correlated random effects, estimates the first. The naive estimator is least squares on all "
            "differences.",
            "Experience acts through both factors, so its partial effect differs from person to person. Standard "
            "errors are clustered by person, with Stata's small-sample factors: for the probit that is G/(G−1) alone.",
        ],
        data=f"{source.title}. Source: {source.citation}.",
        ledger=ledger.to_dict("records"),
        findings=_findings(coefficients.set_index(["model", "term"]), effects, draws, variance.iloc[0]),
        exhibits=[
            Shown(name="table_1"),
            Shown(name="partial_effects"),
            Shown(name="in_text"),
            Shown(
                name="figure_4",
                title="Figure 4. The distribution of wage changes",
                caption="A mass at zero and a kernel density of the rest, with a biased cross-validation bandwidth. "
                "The far tails are not drawn.",
            ),
            Shown(
                name="figure_5",
                title="Figure 5. The distribution of the partial effect of experience",
                caption=f"Kernel densities over the {len(effects):,} person-years. Dotted lines mark the means.",
            ),
            *_simulations(scenarios, coverage),
            Shown(name="interval_coverage"),
            Shown(name="proposition_2_2"),
        ],
    )


def _findings(fit: pd.DataFrame, effects: pd.DataFrame, draws: pd.DataFrame, variance: pd.Series) -> list[Finding]:
    estimate, error = fit["estimate"], fit["std_error"]
    p_value = 2 * ndtr(-(estimate / error).abs())
    papers, implied = effects["without_year_effects"], effects["with_year_effects"]
    low, high = (draws["naive"] - draws["without_year_effects"]).quantile([0.025, 0.975])
    return [
        Finding(
            title="Allowing for the zeros lowers the return to experience.",
            text=f"The naive elasticity is {estimate['naive', 'log(EXP)']:.3f} and the average partial effect "
            f"{papers.mean():.3f}. A 95% bootstrap interval for the gap runs from {number(low, 3)} to "
            f"{number(high, 3)}.",
            exhibit="partial_effects",
        ),
        Finding(
            title="The paper's partial effect leaves out the year effects.",
            text=f"Its model puts them in the expected change. With them the mean is {implied.mean():.3f} rather than "
            f"{papers.mean():.3f}, and the smallest effect {implied.min():.3f} rather than {papers.min():.3f}.",
            exhibit="partial_effects",
        ),
        Finding(
            title="Table 1 misprints a standard error.",
            text=f"That of UNION in the probit is {error['change', 'UNION']:.3f}. The table repeats the one of its "
            f"average partial effect, {error['change_effect', 'UNION']:.3f}.",
            exhibit="table_1",
        ),
        Finding(
            title="Table 1 gives IND and FEM a star too many.",
            text=f"In the probit the paper marks IND as significant at 1% and FEM at 10%. Their p-values are "
            f"{p_value['change', 'IND']:.4f} and {p_value['change', 'FEM']:.3f}, and those of their average partial "
            f"effects {p_value['change_effect', 'IND']:.4f} and {p_value['change_effect', 'FEM']:.3f}: "
            "each just misses.",
            exhibit="table_1",
        ),
        Finding(
            title="The variance in Proposition 2.2 is wrong.",
            text=f"Its proof treats distinct units as correlated. For the naive intercept at n = {variance['size']} it "
            f"gives {variance['proposition']:.3f}; simulation gives {variance['simulated']:.4f}, and the formula for "
            f"independent rows {variance['sandwich']:.4f}. No result here uses it.",
            exhibit="proposition_2_2",
        ),
    ]


def _simulations(scenarios: pd.DataFrame, coverage: pd.DataFrame) -> list[Shown]:
    one, many = scenarios.iloc[0], coverage.iloc[0]
    inside = scenarios["truth"].between(scenarios["conf_low"], scenarios["conf_high"]).mean()
    return [
        Shown(
            name="figure_2",
            title="Figure 2. Zero-inflated and linear fits in eight scenarios",
            simulated=True,
            caption=f"The paper gives no sample size; this is one sample of {one['size']:,}, whose regressor and "
            f"errors all scenarios share. Pointwise intervals from {one['draws']:,} pairs bootstrap draws "
            f"({one['failed']:,} failed) hold the true mean at {inside:.0%} of the points.",
        ),
        Shown(
            name="figure_3",
            title=f"Figure 3. Coverage of the bootstrap interval at n = {many['size']}",
            simulated=True,
            caption=f"The paper does not say how many samples it drew; these are {many['samples']:,}, each with "
            f"{many['draws']:,} bootstrap draws ({many['failed']:,} failed in all). Coverage averages "
            f"{many['tail_coverage']:.3f} for x up to −1, where changes are rare, and "
            f"{coverage.loc[coverage['x'] > -1, 'coverage'].mean():.3f} elsewhere.",
        ),
    ]

"""The rural study's part of the report."""

import pandas as pd

from replic.core.errors import at_most
from replic.report.section import Finding, Section, Shown
from replic.report.tables import number
from replic.studies.rural.names import is_stand_in


def section(ledger: pd.DataFrame, averages: pd.DataFrame, paths: pd.DataFrame, nsw: pd.DataFrame) -> Section:
    simulated = is_stand_in(averages)
    count, failed = paths["draws"].iloc[0], paths["failed"].max()
    draws = f"Percentile intervals from {count:,} draws a year, of which {at_most(failed)} failed."
    captions = {
        "average_effects": ("Average effects by year, from the additive mixture model", draws),
        "figure_4": ("Figure 4. Four municipalities under each policy", draws),
        "figure_5": ("Figure 5. Municipality 3 under four models", ""),
        "figure_3": (
            "Figure 3. How the effects vary with size and density",
            "Black contours are the truth." * simulated,
        ),
        "figure_2": ("Figure 2. The change in employment in the first year", ""),
        "panel_figure_1": ("Panel paper, Figure 1. The same, with the probability of each change", ""),
        "panel_figure_6": (
            "Panel paper, Figure 6. The mixture's effects relative to the naive ones",
            "The far tails are not drawn.",
        ),
        "figure_a1": ("Figure A1. Spillover surfaces in 1999", "The true surfaces are flat." * simulated),
    }
    open_figures = ("average_effects", "figure_4")
    figures = [
        Shown(
            name=name, title=title, caption=caption, simulated=simulated, folded=simulated and name not in open_figures
        )
        for name, (title, caption) in captions.items()
    ]
    tables = [
        "panel_table_3",
        "table_1",
        "table_a2",
        "table_a3",
        "table_a4",
        "table_a5",
        "in_text",
        "overlap",
        "selection",
        "spillovers",
    ]
    trial = nsw[nsw["specification"] == "linear"].set_index("model")["estimate"]
    training = Finding(
        title="The same estimator on the NSW experiment.",
        text=f"Earnings do not change for {nsw['zeros'][0]:.0%} of the men. The mixture puts the effect of training at "
        f"{number(1000 * trial['mixture'], 0)} dollars, and the naive model at {number(1000 * trial['naive'], 0)}.",
        exhibit="nsw_changes",
    )
    return Section(
        study="rural",
        title="French rural policies",
        paper="Cardot and Musolesi (2020), Modeling temporal treatment effects with zero inflated semi-parametric "
        "regression models, Econometric Reviews; and sections 3.2 and 5.2 of their panel paper.",
        question="Did French enterprise zones (ZRR) and European rural funds (5B) create jobs, when, and where, given "
        "that employment in many small municipalities does not move at all?",
        method=[
            "For each year, the change in employment since 1993 is zero or a continuous amount. A logit models the "
            "first and a regression the second, given the zoning and conditions in 1990. The effect of ZRR is that "
            "of both programmes against 5B alone.",
            "The panel paper's models are parametric; it does not give their link or knots, taken here as a logit and "
            "five. The 2020 paper's are additive, with a surface in size and density for each policy. Every bootstrap "
            "draw selects their smoothness afresh by REML.",
        ],
        data="Simulated municipalities with known effects, calibrated to the paper's descriptive tables."
        if simulated
        else "The supplied file of municipalities.",
        warning="The authors' data are not public, so this study ran on SIMULATED data and its published numbers are "
        "not checked. docs/data.md gives the layout in which to supply a real file." * simulated,
        ledger=ledger.to_dict("records"),
        findings=[_recovery(paths) if simulated else _effects(averages), training],
        exhibits=[
            Shown(name="panel_table_2"),
            *figures,
            *(Shown(name=name, folded=True) for name in tables),
            Shown(
                name="nsw_changes",
                caption="Real data in every build: LaLonde (1986), in the sample of Dehejia and Wahba (1999).",
            ),
        ],
    )


def _recovery(paths: pd.DataFrame) -> Finding:
    additive = paths[(paths["specification"] == "additive") & (paths["contrast"] != "No policy")]
    inside, average = (
        additive["truth"].between(additive["conf_low"], additive["conf_high"]),
        additive["row"] == "Average",
    )
    return Finding(
        title="On simulated data, against the known truth.",
        text=f"The additive model's 95% intervals hold {inside[average].sum()} of the {average.sum()} true average "
        f"effects, and {inside[~average].sum()} of the {(~average).sum()} true effects at four municipalities. This "
        f"tests the estimator and says nothing of the real policies.",
        exhibit="average_effects",
    )


def _effects(averages: pd.DataFrame) -> Finding:
    joint = averages.query("contrast == 'ZRR&5B' and specification == 'splines'").set_index("model")["estimate"]
    return Finding(
        title="Both programmes together.",
        text=f"With splines, their effect by 1999 is {number(joint['mixture'], 2)} employees per municipality in the "
        f"mixture model, and {number(joint['naive'], 2)} when the zeros are ignored.",
        exhibit="panel_table_2",
    )

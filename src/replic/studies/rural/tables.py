"""The tables of estimates of the rural study."""

import numpy as np
import pandas as pd

from replic.core.errors import at_most
from replic.report.tables import Table
from replic.studies.rural.descriptives import table_for
from replic.studies.rural.names import CONTINUOUS, PARAMETRIC, is_stand_in

_PAPER_DRAWS = 1000
_MODELS = {"naive": "Continuous response", "mixture": "Conditional mixture"}


def panel_table_2(averages: pd.DataFrame) -> Table:
    draws = averages["draws"].iloc[0]
    table = table_for(
        averages,
        "Panel paper, Table 2. Average effects on employment in 1999",
        note="(i) is linear, (ii) has natural splines, and (iii) interacts the policy with SIZE and DENSITY. 95% "
        f"percentile intervals from {draws:,} draws, of which {at_most(averages['failed'].max())} failed.",
    )
    for effect in averages.sort_values("model", ascending=False, kind="stable").itertuples():
        place = {"row": effect.contrast, "column": PARAMETRIC[effect.specification], "panel": _MODELS[effect.model]}
        if is_stand_in(averages) and effect.specification == "linear":
            table.add(**place | {"column": "True effect"}, value=effect.truth)
        table.add(**place, value=effect.estimate)
        for end, error in (("conf_low", effect.low_error), ("conf_high", effect.high_error)):
            theirs = error * np.sqrt(draws / _PAPER_DRAWS)
            table.add(**place, value=getattr(effect, end), statistic=end, mc_error=error, paper_mc_error=theirs)
    return table


def panel_table_3(units: pd.DataFrame) -> Table:
    table = table_for(units, "Panel paper, Table 3. Percentiles of the effects over municipalities")
    units = units.assign(relative=units["mixture"] / units["naive"] - 1)
    for name, panel in (
        _MODELS | {"relative": "Relative change"} | ({"truth": "True effects"} if is_stand_in(units) else {})
    ).items():
        for (specification, contrast), rows in units.groupby(["specification", "contrast"], sort=False):
            if name != "truth" or specification == "linear":
                row = contrast if name == "truth" else f"{contrast} {PARAMETRIC[specification]}"
                for percent in (1, 25, 50, 75, 99):
                    table.add(row, f"{percent}%", rows[name].quantile(percent / 100), panel=panel)
    return table


def table_a4(placebos: pd.DataFrame) -> Table:
    table = table_for(
        placebos,
        "Table A4. Placebo tests of ZRR in the continuous part",
        note="The programme starts in September 1996. Below each estimate is its p-value."
        + " In the stand-in the true effect is zero up to 1996, and has almost faded by 2002." * is_stand_in(placebos),
    )
    for test in placebos.itertuples():
        panel = f"{'Before-after' if test.transformation == 'before_after' else 'Random growth'} from {test.base}"
        for statistic, value in (("", test.estimate), ("p_value", test.p_value)):
            table.add(
                "Controls" if test.controlled else "No controls",
                str(test.period),
                value,
                statistic=statistic,
                panel=panel,
            )
    return table


def table_a5(coefficients: pd.DataFrame) -> Table:
    table = table_for(
        coefficients,
        "Table A5. The additive mixture model",
        note="Below each figure is its p-value. Each surface is centred on its group's changes, so that the intercept "
        "is the mean effect in that group.",
    )
    for term in coefficients.itertuples():
        panel, value = "Logit of no change" if term.part == "discrete" else "Mean effect given a change", term.estimate
        if not np.isnan(term.edf):
            panel, value = "Degrees of freedom of the surface", term.edf
        elif term.part == "continuous" and is_stand_in(coefficients):
            table.add(str(term.period), term.contrast, term.truth, panel="True mean effect given a change")
        table.add(str(term.period), term.contrast, value, panel=panel)
        table.add(str(term.period), term.contrast, term.p_value, statistic="p_value", panel=panel)
    return table


def overlap(overlap: pd.DataFrame) -> Table:
    table = table_for(overlap, "Overlap: each zoning's propensity score over all municipalities")
    columns = {"minimum": "Minimum", "median": "Median", "maximum": "Maximum", "share_under_0.01": "Share under 0.01"}
    for group in overlap.to_dict("records"):
        for name, column in columns.items():
            table.add(group["treatment"].replace("none", "Untreated"), column, group[name])
    return table


def spillovers(spillovers: pd.DataFrame) -> Table:
    note = "Against untreated neighbours." + " The stand-in has no spillovers." * is_stand_in(spillovers)
    table = table_for(spillovers, "Spillovers on employment in 1999", stub="Neighbours", note=note)
    for kind in spillovers.itertuples():
        table.add(kind.neighbours, "Effect", kind.estimate)
        table.add(kind.neighbours, "p-value", kind.p_value)
    return table


def selection(selection: pd.DataFrame) -> Table:
    note = "The paper keeps a covariate that is significant at 1% in any year; this is 1999 alone."
    table = table_for(selection, "Which covariates matter for the continuous part", note=note)
    for term in selection.itertuples():
        table.add(term.term, "In the model", term.term in CONTINUOUS, digits=0)
        table.add(term.term, "Kept by backward selection", term.kept, digits=0)
        table.add(term.term, "Degrees of freedom, double penalty", term.edf, digits=2)
    return table


def nsw_changes(nsw: pd.DataFrame) -> Table:
    table = Table(
        "NSW experiment: the effect of training on the change in earnings, 1975 to 1978",
        note=f"Thousands of 1982 dollars, given age, education and race. Of the {nsw['men'][0]} men, "
        f"{nsw['zeros'][0]:.0%} have no change. 95% percentile intervals from {nsw['draws'][0]:,} draws, of which at "
        f"most {nsw['failed'].max()} failed.",
    )
    for effect in nsw.itertuples():
        for statistic in ("", "conf_low", "conf_high"):
            table.add(
                effect.specification.capitalize(),
                _MODELS[effect.model],
                getattr(effect, statistic or "estimate"),
                statistic=statistic,
            )
    return table

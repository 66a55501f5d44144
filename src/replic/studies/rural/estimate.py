"""The treatment effects of both papers, with the stand-in's true effects beside them."""

from typing import Any

import numpy as np
import pandas as pd

from replic.bootstrap.intervals import quantile_mc_error
from replic.studies.rural.names import CONTINUOUS, CONTRASTS, DISCRETE, MODIFIERS, YEARS, is_stand_in
from replic.studies.rural.standin import true_change
from replic.zeroinflated.did.estimator import zero_inflated_did
from replic.zeroinflated.did.result import ZeroInflatedDidResult

_UNTREATED = {"No policy": ("none", None)}


def fit(municipalities: pd.DataFrame, specification: str, years: list[int], **options: Any) -> ZeroInflatedDidResult:
    needed = sorted({*years, 1993, options.get("base", 1993)})
    panel = pd.concat(municipalities.assign(year=year, employees=municipalities[f"EMP{year}"]) for year in needed)
    settings: dict[str, Any] = {
        "covariates": " + ".join(CONTINUOUS),
        "change": " + ".join(DISCRETE),
        "modifiers": MODIFIERS if specification in ("interactions", "additive") else (),
        "control": "none",
    }
    settings |= {"outcome": "employees", "treatment": "group", "unit": "id", "time": "year"}
    return zero_inflated_did(panel, specification=specification, periods=years, **(settings | options))


def _labelled(table: pd.DataFrame, municipalities: pd.DataFrame, places: pd.DataFrame | None = None) -> pd.DataFrame:
    """Names each contrast. On the stand-in, adds the truth at the row's place, or averaged over all places."""
    names = {pair: name for name, pair in (CONTRASTS | _UNTREATED).items()}
    pairs = [(row.treatment, None if pd.isna(row.versus) else row.versus) for row in table.itertuples()]
    table = table.assign(contrast=[names[pair] for pair in pairs], truth=np.nan, data=municipalities["data"].iloc[0])
    if is_stand_in(municipalities):
        rows = [municipalities if places is None else places.loc[[row.row]] for row in table.itertuples()]
        table["truth"] = [
            np.mean(true_change(at, first, year) - true_change(at, second, year))
            for at, (first, second), year in zip(rows, pairs, table["period"], strict=True)
        ]
    return table


def parametric(municipalities: pd.DataFrame, specification: str, draws: int, seed: int) -> dict[str, pd.DataFrame]:
    """The panel paper's section 5.2, for 1999."""
    result, contrasts = fit(municipalities, specification, [1999], draws=draws, seed=seed), list(CONTRASTS.values())
    figures = list(result._averages(contrasts))
    averages = _labelled(result._table(figures).drop(columns="row"), municipalities)
    resampled = np.hstack([found for *_, found in figures])
    errors = {"low_error": quantile_mc_error(resampled, 0.025), "high_error": quantile_mc_error(resampled, 0.975)}
    effects = result.unit_effects(contrasts)[1999]
    places, units = municipalities.set_index("id").loc[effects.index], []
    for name, (first, second) in CONTRASTS.items():
        truth = true_change(places, first, 1999) - true_change(places, second, 1999) if is_stand_in(places) else np.nan
        own = {model: effects[model, first, second] for model in ("mixture", "naive")}
        units.append(pd.DataFrame(own).assign(contrast=name, truth=truth))
    facts = {"specification": specification, "data": municipalities["data"].iloc[0]}
    return {
        "averages": averages.assign(**errors, **facts, draws=draws, failed=result.failed_draws),
        "units": pd.concat(units).assign(**facts),
    }


def paths(
    municipalities: pd.DataFrame, medoids: pd.DataFrame, year: int, draws: int, stand_in_draws: int, seed: int
) -> pd.DataFrame:
    """One year of the 2020 paper's four models: effects at the representative municipalities, and on average."""
    draws, places, tables = stand_in_draws if is_stand_in(municipalities) else draws, medoids.set_index("row"), []
    for specification in ("linear", "interactions", "additive"):
        result = fit(municipalities, specification, [year], naive=specification != "additive", draws=draws, seed=seed)
        own = [
            _labelled(
                result.conditional_effects(places, list((_UNTREATED | CONTRASTS).values())), municipalities, places
            )
        ]
        if specification == "additive":
            own.append(
                _labelled(result.average_effects(list(CONTRASTS.values())), municipalities).assign(row="Average")
            )
        tables += [table.assign(specification=specification, draws=draws, failed=result.failed_draws) for table in own]
    return pd.concat(tables)


def placebos(municipalities: pd.DataFrame) -> pd.DataFrame:
    """Table A4: the continuous part's mean effect of ZRR, before it starts and after it should have faded."""
    tables = []
    for transformation, base in (("before_after", 1993), ("before_after", 1994), ("random_growth", 1994)):
        for controlled in (False, True):
            years = [year for year in YEARS if base < year <= 1996 or year >= 2001]
            options = {"transformation": transformation, "base": base, "modifiers": (), "change": "", "naive": False}
            result = fit(
                municipalities, "additive", years, control="5B", **options, **({} if controlled else {"covariates": ""})
            )
            effect = result.coefficients().query("model == 'subset' and term == 'group[T.ZRR&5B]'")
            tables.append(effect.assign(transformation=transformation, base=base, controlled=controlled))
    return pd.concat(tables).assign(data=municipalities["data"].iloc[0])


def gather(averages: pd.DataFrame, units: pd.DataFrame, years: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {"averages": averages, "units": units, "paths": years}

"""The treatment effects of both papers, with the stand-in's true effects beside them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from replic.bootstrap.intervals import percentile_intervals, quantile_mc_error
from replic.bootstrap.stored import FIRST_DRAW, using
from replic.studies.rural.names import CONTINUOUS, CONTRASTS, DISCRETE, MODIFIERS, PARAMETRIC, YEARS, is_stand_in
from replic.studies.rural.standin import true_change
from replic.zeroinflated.did.estimator import zero_inflated_did
from replic.zeroinflated.did.result import Figures, ZeroInflatedDidResult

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


def _chunk(
    municipalities: pd.DataFrame, specification: str, year: int, chunk: range, seed: int
) -> ZeroInflatedDidResult:
    with using(FIRST_DRAW, chunk.start):
        naive = specification != "additive"
        return fit(municipalities, specification, [year], naive=naive, draws=max(len(chunk), 2), seed=seed)


def _with_draws(figures: Iterable[Figures], chunk: range) -> pd.DataFrame:
    """A row per effect, whose cell ``draws`` holds those of the chunk."""
    return pd.DataFrame(
        keys | {"row": row, "estimate": estimate, "draws": draws[: len(chunk), row]}
        for keys, estimates, draws in figures
        for row, estimate in enumerate(estimates)
    )


def parametric(municipalities: pd.DataFrame, specification: str, chunk: range, seed: int) -> pd.DataFrame:
    """The panel paper's section 5.2, for 1999."""
    figures = _chunk(municipalities, specification, 1999, chunk, seed)._averages(list(CONTRASTS.values()))
    return _labelled(_with_draws(figures, chunk), municipalities).assign(specification=specification, row="Average")


def unit_effects(municipalities: pd.DataFrame) -> pd.DataFrame:
    """Each municipality's effects in 1999, under the panel paper's specifications."""
    units = []
    for specification in PARAMETRIC:
        effects = fit(municipalities, specification, [1999]).unit_effects(list(CONTRASTS.values()))[1999]
        places = municipalities.set_index("id").loc[effects.index]
        for name, (first, second) in CONTRASTS.items():
            own = pd.DataFrame({model: effects[model, first, second] for model in ("mixture", "naive")})
            truth = (
                true_change(places, first, 1999) - true_change(places, second, 1999) if is_stand_in(places) else np.nan
            )
            units.append(own.assign(contrast=name, truth=truth, specification=specification))
    return pd.concat(units).assign(data=municipalities["data"].iloc[0])


def paths(municipalities: pd.DataFrame, medoids: pd.DataFrame, year: int, chunk: range, seed: int) -> pd.DataFrame:
    """One year of the 2020 paper's four models: effects at the representative municipalities, and on average."""
    places, tables = medoids.set_index("row"), []
    for specification in ("linear", "interactions", "additive"):
        result = _chunk(municipalities, specification, year, chunk, seed)
        table = _with_draws(result._conditionals(places, list((_UNTREATED | CONTRASTS).values())), chunk)
        own = [_labelled(table.assign(row=places.index[table["row"]]), municipalities, places)]
        if specification == "additive":
            table = _with_draws(result._averages(list(CONTRASTS.values())), chunk)
            own.append(_labelled(table, municipalities).assign(row="Average"))
        tables.append(pd.concat(own).assign(specification=specification))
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


def gather(averages: pd.DataFrame, years: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {"averages": _intervals(averages), "paths": _intervals(years)}


def _intervals(chunks: pd.DataFrame) -> pd.DataFrame:
    tables = []
    for _, model in chunks.groupby(["specification", "period"], sort=False):
        effects = model.groupby(["model", "contrast", "row"], sort=False)
        table, draws = effects.head(1), np.column_stack([np.concatenate(list(own)) for _, own in effects["draws"]])
        tables.append(
            table.assign(
                **percentile_intervals(table["estimate"].to_numpy(), draws, 0.95).columns(),
                low_error=quantile_mc_error(draws, 0.025),
                high_error=quantile_mc_error(draws, 0.975),
                draws=len(draws),
                failed=np.isnan(draws).any(axis=1).sum(),
            )
        )
    return pd.concat(tables)

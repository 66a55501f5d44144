"""The steps of a user's study."""

import inspect
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import replic
from replic.core.errors import InputError, require_choice
from replic.data.expressions import evaluate
from replic.data.ledger import Ledger
from replic.data.readers import read_data
from replic.data.sources import BUNDLED
from replic.designs.sample import Inference
from replic.display.theme import stamp
from replic.report.results import table_of
from replic.report.section import Finding, Section, Shown
from replic.report.tables import SIMULATED_LABEL, Table
from replic.studies.custom.file import Data, Estimate, Step, load_study

_QUICK_DRAWS = 20
_OTHER_SEEDS = 4


def clean(raw: Path, reading: dict[str, Any], steps: list[Any]) -> dict[str, pd.DataFrame]:
    how = Data.model_validate(reading)
    rows = read_data(raw, **how.model_dump(exclude={"file", "bundled", "source", "simulated"}))
    ledger = Ledger("Rows in the file", len(rows))
    for step in map(Step.model_validate, steps):
        for name, expression in step.derive.items():
            values = evaluate(expression, rows)
            rows = rows.assign(**{name: values.astype(float) if _is_condition(values) else values})
        if step.keep:
            condition = evaluate(step.keep, rows)
            if not _is_condition(condition):
                raise InputError(f"`keep: {step.keep}` must be a condition, such as age >= 18")
            if condition.isna().any():
                rows = ledger.keep(f"No missing value in {step.keep}", rows, condition.notna())
            rows = ledger.keep(step.label or step.keep, rows, condition[rows.index].astype(bool))
            if rows.empty:
                raise InputError(f"no row is left after `keep: {step.keep}`")
    return {"rows": rows, "ledger": ledger.table()}


def _is_condition(values: pd.Series) -> bool:
    return pd.api.types.infer_dtype(values, skipna=True) == "boolean"


def estimate(
    rows: pd.DataFrame, name: str, entry: dict[str, Any], simulated: bool, seed: int, quick: bool
) -> dict[str, Any]:
    wanted = Estimate.model_validate(entry)
    function, options = getattr(replic, wanted.method), dict(wanted.options)
    accepted = _arguments(function, skip="data")
    if "seed" in accepted:
        options.setdefault("seed", seed)
    if quick and options.get("draws", getattr(accepted.get("draws"), "default", 0)):
        options["draws"] = _QUICK_DRAWS

    def run(**changes: Any) -> tuple[Any, Table]:
        result = _call(function, wanted.method, options | changes, rows)
        views = [
            key
            for key in dir(result)
            if key[0] != "_" and callable(getattr(result, key)) and key.partition("_")[0] not in ("plot", "summary")
        ]
        require_choice("table", wanted.table, views)
        tidy = _call(getattr(result, wanted.table), wanted.table, wanted.table_options)
        tidy = tidy.rename_axis("term").reset_index(name="estimate") if isinstance(tidy, pd.Series) else tidy
        note = " ".join(f"{line[:1].upper()}{line[1:]}." for line in [*result._heading(), *result.notices])
        return result, table_of(tidy, wanted.title or name, note, "simulated" if simulated else "real")

    result, table = run()
    if getattr(result, "draws", 0) and any(claim.column != "Estimate" for claim in wanted.published):
        _add_monte_carlo_errors(table, [run(seed=options["seed"] + k)[1] for k in range(1, _OTHER_SEEDS + 1)])
    figure = result.plot()
    if simulated:
        stamp(figure, SIMULATED_LABEL)
    return dict.fromkeys(("csv", "tex", "cells"), table) | dict.fromkeys(("pdf", "png"), figure)


def _add_monte_carlo_errors(table: Table, others: list[Table]) -> None:
    """A published bootstrap figure is judged by how much ours moves with the seed."""
    spreads = np.std([[cell.value for cell in each.cells] for each in (table, *others)], axis=0, ddof=1)
    table.cells = [
        replace(cell, mc_error=spread) if spread > 1e-12 * abs(cell.value) else cell
        for cell, spread in zip(table.cells, spreads, strict=True)
    ]


def _arguments(function: Any, skip: str) -> dict[str, Any]:
    parameters: dict[str, Any] = dict(inspect.signature(function).parameters)
    if parameters.pop("options", None):
        parameters |= dict.fromkeys(Inference.__annotations__)
    return {name: parameter for name, parameter in parameters.items() if name != skip}


def _call(function: Any, label: str, options: dict[str, Any], *data: pd.DataFrame) -> Any:
    accepted = _arguments(function, skip="data")
    for name in options:
        require_choice(f"option of {label}", name, accepted)
    for name, parameter in accepted.items():
        if parameter and parameter.default is parameter.empty and name not in options:
            raise InputError(f"{label} needs the option {name!r}")
    try:
        return function(*data, **options)
    except (TypeError, AttributeError) as error:
        raise InputError(
            f"an option of {label} has the wrong type among {json.dumps(options, default=str)}: {error}"
        ) from None


def published(file: Path) -> pd.DataFrame:
    study = load_study(file)
    claims = [
        (study.paper, name, f"{claim.row} / {claim.column}", claim.value, claim.note)
        for name, entry in study.estimates.items()
        for claim in entry.published
    ]
    return pd.DataFrame(claims, columns=["paper", "exhibit", "claim", "published", "note"])


def section(file: Path, ledger: pd.DataFrame, audit: pd.DataFrame) -> Section:
    study = load_study(file)
    origin = BUNDLED[study.data.bundled] if study.data.bundled else None
    findings = [
        Finding(
            title=f"{study.estimates[name].title or name}.",
            text=f"Of {len(rows)} published numbers, {(rows['verdict'] != 'differs').sum()} are reproduced or close.",
            exhibit=name,
        )
        for name, rows in audit.groupby("exhibit", sort=False)
    ]
    shown = [
        each
        for name, entry in study.estimates.items()
        for each in (
            Shown(name=name),
            Shown(name=f"{name}-figure", title=f"Figure: {entry.title or name}", simulated=study.data.simulated),
        )
    ]
    return Section(
        study=file.stem,
        title=study.title,
        paper=study.paper,
        question=study.question,
        method=[
            f"{entry.title or name}: {entry.method}, with "
            f"{', '.join(f'{key} = {value}' for key, value in entry.options.items())}."
            for name, entry in study.estimates.items()
        ],
        data=study.data.source
        or (
            f"{origin.title}. Source: {origin.citation}." if origin else f"The file {Path(str(study.data.file)).name}."
        ),
        warning="This study's data are SIMULATED." * study.data.simulated,
        ledger=ledger.to_dict("records"),
        findings=findings,
        exhibits=shown,
    )

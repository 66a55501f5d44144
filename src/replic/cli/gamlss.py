"""`replic estimate gamlss`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from replic.cli import options
from replic.core.errors import InputError

Assignments = list[str] | None


def gamlss(
    data: Any,
    formula: Annotated[str, typer.Option(help="The outcome, and the regressors of every parameter: 'y ~ d + x'.")],
    family: Annotated[str, typer.Option(help="Such as normal, gamma, singh_maddala, zero_adjusted_gamma, poisson.")],
    treatment: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Print this regressor's effects, not the coefficients.")
    ] = None,
    parameter: Annotated[
        Assignments, typer.Option(metavar="NAME=TERMS", help="One parameter's own regressors.")
    ] = None,
    link: Annotated[Assignments, typer.Option(metavar="NAME=LINK", help="One parameter's link.")] = None,
    measure: Annotated[list[str] | None, typer.Option(help="Such as mean, gini, atkinson_0.5 or quantile_0.9.")] = None,
    at: Annotated[Assignments, typer.Option(help="means (the default), average, or COLUMN=VALUE.")] = None,
    poverty_line: Annotated[float | None, typer.Option(help="By default 60% of the median outcome.")] = None,
    bootstrap: Annotated[str, typer.Option(help="pairs, parametric, random_effects or score.")] = "pairs",
    covariance: Annotated[str | None, typer.Option(help="hessian or robust.")] = None,
    neighbours: Annotated[Path | None, typer.Option(help="For bs='mrf': a file of neighbouring regions.")] = None,
    cluster: options.Cluster = None,
    weights: options.Weights = None,
    draws: options.Draws = 0,
    seed: options.Seed = 0,
    level: options.Level = 0.95,
) -> tuple[Any, Any]:
    """Distributional regression, and a treatment's effects on the mean, inequality and poverty.

    --parameter, --link, --measure and --at can be repeated.

    \b
    replic estimate gamlss survey.csv --formula "income ~ treated + age" --family singh_maddala --treatment treated
    """
    import pandas as pd

    from replic.data.readers import read_data
    from replic.gamlss.regression import fit_gamlss

    if treatment is None and (measure or at):
        raise InputError("--measure and --at describe a treatment's effects; name it with --treatment")
    result = fit_gamlss(
        data,
        formula,
        family=family,
        formulas=options.assignments("--parameter", parameter),
        links=options.assignments("--link", link),
        neighbours=read_data(neighbours) if neighbours else None,
        cluster=cluster,
        weights=weights,
        covariance=covariance,
        poverty_line=poverty_line,
        bootstrap=bootstrap,
        draws=draws,
        seed=seed,
        level=level,
    )
    if treatment is None:
        table = result.tidy()
    else:
        table = result.treatment_effects(treatment, at=_point(at or ["means"], data), measures=measure or None)
        table = table.astype({"failed_draws": "Int64"})
    fit = pd.DataFrame({"term": ["deviance", "aic", "bic"], "estimate": [result.deviance, result.aic, result.bic]})
    table = pd.concat([table, fit], ignore_index=True)
    return result, table


def _point(at: list[str], data: Any) -> Any:
    if len(at) == 1 and "=" not in at[0]:
        return at[0]
    values: dict[str, Any] = options.assignments("--at", at)
    for name, text in values.items():
        if name in data and data[name].dtype.kind in "iuf":
            try:
                values[name] = int(text) if text.lstrip("-").isdigit() else float(text)
            except ValueError:
                raise InputError(f"--at {name}={text}: the column holds numbers") from None
    return values

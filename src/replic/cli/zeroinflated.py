"""The zero-inflated methods of `replic estimate`."""

from typing import Annotated

import typer

from replic.cli import options


def zi_fd(
    file: options.File,
    formula: Annotated[str, typer.Option(help="Outcome and regressors in levels: 'y ~ x + z'.")],
    unit: options.Unit,
    time: options.Time,
    change: Annotated[str | None, typer.Option(help="Regressors of the change model, if not the formula's.")] = None,
    change_model: Annotated[str, typer.Option(help="pooled, or per_period.")] = "pooled",
    means: Annotated[
        list[str] | None,
        typer.Option(
            help="A term whose unit mean joins the change model; repeat it, or say 'none'. By default the continuous "
            "ones."
        ),
    ] = None,
    time_effects: Annotated[bool, typer.Option(help="An effect per period in each model.")] = True,
    time_step: Annotated[float | None, typer.Option(help="Distance between consecutive periods.")] = None,
    link: Annotated[str, typer.Option(help="probit or logit.")] = "probit",
    tolerance: Annotated[float | None, typer.Option(help="Changes this small count as no change.")] = None,
    small_sample: Annotated[str, typer.Option(help="Whose variance correction: statsmodels or stata.")] = "statsmodels",
    effects: Annotated[
        bool, typer.Option("--effects", help="Print average partial effects, not coefficients.")
    ] = False,
    cluster: options.Cluster = None,
    weights: options.Weights = None,
    draws: options.Draws = 0,
    seed: options.Seed = 0,
    level: options.Level = 0.95,
    output: options.Output = options.Format.table,
) -> None:
    """Zero-inflated first differences, for a panel whose outcome often stays the same.

    \b
    replic estimate zi-fd wages.csv --formula "log(wage) ~ log(experience) + union" --unit id --time year
    """
    from replic.data.readers import read_data
    from replic.zeroinflated.regression import zero_inflated_panel

    result = zero_inflated_panel(
        read_data(file),
        formula,
        unit=unit,
        time=time,
        change=change,
        change_model=change_model,
        means=[] if means == ["none"] else means,
        time_effects=time_effects,
        time_step=time_step,
        link=link,
        cluster=cluster,
        weights=weights,
        small_sample=small_sample,
        tolerance=tolerance,
        draws=draws,
        seed=seed,
        level=level,
    )
    options.show(result, output, result.average_partial_effects() if effects else None)

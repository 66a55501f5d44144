"""The zero-inflated methods of `replic estimate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from replic.cli import options
from replic.core.errors import require_choice

_DID_TABLES = ("effects", "distribution", "coefficients", "overlap", "spillovers")


def zi_fd(
    data: Any,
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
    period_effects: Annotated[bool, typer.Option(help="An effect per period in each model.")] = True,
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
) -> tuple[Any, Any]:
    """Zero-inflated first differences, for a panel whose outcome often stays the same.

    \b
    replic estimate zi-fd wages.csv --formula "log(wage) ~ log(experience) + union" --unit id --time year
    """
    from replic.zeroinflated.regression import zero_inflated_panel

    result = zero_inflated_panel(
        data,
        formula,
        unit=unit,
        time=time,
        change=change,
        change_model=change_model,
        means=[] if means == ["none"] else means,
        period_effects=period_effects,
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
    return result, result.average_partial_effects() if effects else result.tidy()


def zi_did(
    data: Any,
    outcome: Annotated[str, typer.Option(metavar="COLUMN", help="In levels; without --time, the change itself.")],
    treatment: Annotated[str, typer.Option(metavar="COLUMN", help="Each unit's group, the same in every period.")],
    unit: Annotated[str | None, typer.Option(metavar="COLUMN", help="The column that identifies a unit.")] = None,
    time: Annotated[str | None, typer.Option(metavar="COLUMN", help="The column of periods.")] = None,
    control: Annotated[str | None, typer.Option(help="The untreated group, unless it is 0 or 'none'.")] = None,
    covariates: Annotated[str, typer.Option(help="Measured in the base period: 'size + s(density)'.")] = "",
    change: Annotated[str | None, typer.Option(help="Covariates of the change model, if others.")] = None,
    specification: Annotated[str, typer.Option(help="linear, splines, interactions, separate or additive.")] = "linear",
    modifier: Annotated[list[str] | None, typer.Option(help="A covariate that the effect varies with.")] = None,
    base: Annotated[str | None, typer.Option(help="The period that changes start from; by default the first.")] = None,
    period: Annotated[list[str] | None, typer.Option(help="A period to estimate; by default all later ones.")] = None,
    transformation: Annotated[str, typer.Option(help="before_after or random_growth.")] = "before_after",
    neighbours: Annotated[Path | None, typer.Option(help="A file with two columns of neighbouring units.")] = None,
    contrast: Annotated[list[str] | None, typer.Option(metavar="A=B", help="Treatment A against treatment B.")] = None,
    show: Annotated[str, typer.Option(help=f"What to print: {', '.join(_DID_TABLES)}.")] = "effects",
    link: Annotated[str, typer.Option(help="logit or probit.")] = "logit",
    smoothness: Annotated[str, typer.Option(help="In bootstrap draws: reselect, or fixed.")] = "reselect",
    tolerance: Annotated[float | None, typer.Option(help="Changes this small count as no change.")] = None,
    cluster: options.Cluster = None,
    weights: options.Weights = None,
    draws: options.Draws = 0,
    seed: options.Seed = 0,
    level: options.Level = 0.95,
) -> tuple[Any, Any]:
    """Zero-inflated difference-in-differences, with any number of exclusive treatments.

    --modifier, --period and --contrast can be repeated.

    \b
    replic estimate zi-did towns.csv --outcome jobs --treatment policy --unit town --time year --covariates "size"
    """
    from replic.data.readers import read_data
    from replic.zeroinflated.did.estimator import zero_inflated_did

    require_choice("table", show, _DID_TABLES)
    contrasts = [pair for text in contrast or [] for pair in options.assignments("--contrast", [text]).items()] or None
    result = zero_inflated_did(
        data,
        outcome=outcome,
        treatment=treatment,
        unit=unit,
        time=time,
        control=control,
        covariates=covariates,
        change=change,
        specification=specification,
        modifiers=modifier or (),
        base=base,
        periods=period or None,
        transformation=transformation,
        neighbours=read_data(neighbours) if neighbours else None,
        link=link,
        smoothness=smoothness,
        tolerance=tolerance,
        cluster=cluster,
        weights=weights,
        draws=draws,
        seed=seed,
        level=level,
    )
    if show == "effects":
        table = result.average_effects(contrasts)
    else:
        table = result.effect_distribution(contrasts) if show == "distribution" else getattr(result, show)()
    return result, table

"""`replic estimate qtt`."""

from typing import Annotated, Any

import typer

from replic.cli import options
from replic.core.errors import InputError, require_choice

_TABLES = ("quantiles", "means", "dominance", "inequality", "checks")


def qtt(
    data: Any,
    outcome: Annotated[str, typer.Option(metavar="COLUMN", help="A continuous outcome.")],
    time: options.Time,
    cohort: Annotated[str, typer.Option(metavar="COLUMN", help="The period of adoption; 0, empty or Inf for never.")],
    unit: Annotated[str | None, typer.Option(metavar="COLUMN", help="The column that identifies a unit.")] = None,
    cross_sections: Annotated[
        bool, typer.Option("--cross-sections", help="Other units each period; no --unit.")
    ] = False,
    covariates: Annotated[str, typer.Option(help="Such as 'age + C(region)'.")] = "",
    conditioning: Annotated[str, typer.Option(help="propensity, cells or regression.")] = "propensity",
    method: Annotated[str, typer.Option(help="copula, cic or qdid.")] = "copula",
    comparison: Annotated[str, typer.Option(help="never or not_yet.")] = "never",
    anticipation: Annotated[int, typer.Option(help="Periods in which units may react before adoption.")] = 0,
    placebos: Annotated[bool, typer.Option("--placebos", help="Also estimate the periods before adoption.")] = False,
    tau: Annotated[list[float] | None, typer.Option(help="A quantile; repeat it. By default 0.05 to 0.95.")] = None,
    mid_ranks: Annotated[bool, typer.Option("--mid-ranks", help="Less bias in small samples.")] = False,
    show: Annotated[str, typer.Option(help=f"What to print: {', '.join(_TABLES)}.")] = "quantiles",
    by: Annotated[str | None, typer.Option(help="Aggregate by event_time, cohort, calendar or overall.")] = None,
    pooling: Annotated[str, typer.Option(help="With --by: average the effects, or take the mixture's.")] = "average",
    exponentiate: Annotated[
        bool, typer.Option("--exponentiate", help="With --show inequality: the outcome is a log.")
    ] = False,
    bootstrap: Annotated[str, typer.Option(help="pairs or multiplier.")] = "pairs",
    cluster: options.Cluster = None,
    weights: options.Weights = None,
    draws: options.Draws = 499,
    seed: options.Seed = 0,
    level: options.Level = 0.95,
) -> tuple[Any, Any]:
    """Quantile treatment effects on the treated, under staggered adoption.

    \b
    replic estimate qtt counties.csv --outcome lemp --unit county --time year --cohort first_treated
    """
    from replic.qtt.aggregation import KINDS
    from replic.qtt.estimator import staggered_qtt

    require_choice("table", show, _TABLES)
    if by is not None:
        require_choice("aggregation", by, KINDS)
    require_choice("pooling", pooling, ("average", "mixture"))
    if pooling == "mixture" and (show != "quantiles" or by is None):
        raise InputError("--pooling mixture needs --by, and applies only to --show quantiles")
    if by is not None and show == "checks":
        raise InputError("--show checks has a row per cohort and period; leave out --by")
    if exponentiate and show != "inequality":
        raise InputError("--exponentiate applies only to --show inequality")
    if (unit is None) != cross_sections:
        raise InputError("give either --unit, for a panel, or --cross-sections")
    result = staggered_qtt(
        data,
        outcome=outcome,
        unit=unit,
        time=time,
        cohort=cohort,
        covariates=covariates,
        conditioning=conditioning,
        method=method,
        comparison=comparison.replace("-", "_"),
        anticipation=anticipation,
        placebos=placebos,
        taus=tau or None,
        mid_ranks=mid_ranks,
        cluster=cluster,
        weights=weights,
        bootstrap=bootstrap,
        draws=draws,
        seed=seed,
        level=level,
    )
    if show == "quantiles":
        table = result.aggregate(by, pooling=pooling) if by else result.tidy()
    elif show == "checks":
        table = result.pre_treatment_checks()
    elif show == "inequality":
        table = result.inequality(by, exponentiate=exponentiate)
    else:
        table = result.mean_effects(by) if show == "means" else result.dominance(by)
    return result, table

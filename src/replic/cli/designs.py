"""A `replic estimate` method per classic design. Each passes the options given on to its function."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

import replic
from replic.cli import options

_COLUMN = "COLUMN"
# Argument: its flag, type, placeholder and help.
_OPTIONS: dict[str, tuple[str, Any, str, str]] = {
    "outcome": ("--outcome", str, _COLUMN, "The outcome."),
    "treatment": ("--treatment", str, _COLUMN, "The treatment that was received."),
    "instrument": ("--instrument", str, _COLUMN, "A two-valued instrument."),
    "instruments": ("--instruments", str, "TERMS", "Such as 'z1 + z2'."),
    "covariates": ("--covariates", str, "TERMS", "Such as 'age + C(region)'."),
    "group": ("--group", str, _COLUMN, "Marks the treated group, in both periods."),
    "time": ("--time", str, _COLUMN, "The two periods."),
    "unit": ("--unit", str, _COLUMN, "Identifies a unit of a panel."),
    "running": ("--running", str, _COLUMN, "The running variable."),
    "price": ("--price", str, _COLUMN, "A tuition, or a forgone wage."),
    "subsidy": ("--subsidy", float, "NUMBER", "In units of the price."),
    "cutoff": ("--cutoff", float, "NUMBER", "By default 0."),
    "bandwidth": ("--bandwidth", float, "NUMBER", "In place of the default."),
    "bias_bandwidth": ("--bias-bandwidth", float, "NUMBER", "That of the bias correction."),
    "kernel": ("--kernel", str, "NAME", "triangular, uniform or epanechnikov."),
    "order": ("--order", int, "NUMBER", "Of the control function."),
    "method": ("--method", str, "NAME", "One of the methods named above."),
    "target": ("--target", str, "NAME", "treated or all."),
    "neighbours": ("--neighbours", int, "NUMBER", "Matches per row."),
    "trim": ("--trim", bool, "", "Leave out rows off the common support."),
    "adjustment": ("--adjustment", str, "NAME", "interacted or additive."),
    "covariance": ("--covariance", str, "NAME", "robust, classical or moulton."),
    "taus": ("--tau", list[float], "NUMBER", "A quantile; repeat it."),
    "instrument_model": ("--instrument-model", str, "TERMS", "Terms that explain the instrument."),
    "expected_instrument": ("--expected-instrument", str, "TERMS", "The same, given the outcome too."),
    "first_step": ("--first-step", str, "NAME", "logit, probit or linear."),
    "models": ("--model", list[str], "TERMS", "One model's covariates; repeat it."),
    "family": ("--family", str, "NAME", "As for `replic estimate gamlss`."),
    "formulas": ("--parameter", list[str], "NAME=TERMS", "One parameter's own regressors; repeat it."),
    "measures": ("--measure", list[str], "NAME", "Such as mean or gini; repeat it."),
    "random": ("--random", list[str], "NAME", "A parameter with a unit effect; by default mu."),
    "inner_draws": ("--inner-draws", int, "NUMBER", "Second stages per first stage."),
    "smooth": ("--smooth", bool, "", "Splines on all rows."),
    "cluster": ("--cluster", str, _COLUMN, "Groups whose rows may be correlated."),
    "weights": ("--weights", str, _COLUMN, "Sampling weights."),
    "draws": ("--draws", int, "NUMBER", "Bootstrap draws; 0 for none. By default none where errors are analytic."),
    "seed": ("--seed", int, "NUMBER", "Seed of the bootstrap."),
    "level": ("--level", float, "NUMBER", "Confidence level."),
    "show": ("--show", str, "NAME", "Print one of the design's diagnostic tables instead."),
}
_EXAMPLES = {"outcome": "y", "treatment": "d", "instrument": "z", "instruments": "z", "covariates": "'age + educ'"}
_EXAMPLES |= {
    "running": "score",
    "subsidy": "10",
    "family": "gamma",
    "models": "age --model 'age + educ'",
    "time": "year",
}
_BINARY, _MANY, _GAMLSS = "treatment instrument", "treatment instruments", "covariates formulas measures"
# Method: its function, summary, required arguments after the outcome, and optional ones.
METHODS = {
    "experiment": ("experiment", "A randomised experiment.", "treatment", "covariates adjustment covariance"),
    "match": (
        "matching",
        "Matching: nearest, propensity, kernel, exact or ipw.",
        "treatment covariates",
        "method target neighbours bandwidth trim",
    ),
    "qte": ("quantile_effects", "Firpo's quantile effects.", "treatment", "covariates target taus trim"),
    "iv": ("instrumental_variables", "Wald and two-stage least squares.", _MANY, "covariates covariance"),
    "late": (
        "conditional_late",
        "The LATE as a ratio of matching estimators: ipw, kernel or exact.",
        _BINARY,
        "covariates method",
    ),
    "kappa": ("kappa_regression", "Kappa-weighted least squares.", _BINARY, "covariates instrument_model first_step"),
    "biprobit": ("bivariate_probit", "The bivariate probit's LATE.", _BINARY, "covariates"),
    "switching": ("switching_regression", "The two-step switching regression.", _MANY, "covariates"),
    "mte": ("marginal_treatment_effects", "Marginal treatment effects by local IV.", _MANY, "covariates bandwidth"),
    "compliers": ("complier_distributions", "The compliers' distributions.", _BINARY, "covariates taus"),
    "iv-qte": (
        "iv_quantile_effects",
        "Quantile regression for compliers.",
        _BINARY,
        "covariates instrument_model expected_instrument taus",
    ),
    "rd": (
        "regression_discontinuity",
        "A discontinuity: local_linear, wald or control_function.",
        "running",
        "cutoff treatment covariates method bandwidth bias_bandwidth kernel order",
    ),
    "rd-qte": (
        "discontinuity_distributions",
        "Quantile effects at a discontinuity.",
        "running",
        "cutoff treatment bandwidth kernel taus",
    ),
    "did": ("difference_in_differences", "Two-period difference-in-differences.", "group time", "unit covariates"),
    "forecast": (
        "subsidy_forecast",
        "An ex-ante subsidy forecast: probit or flexible.",
        "price subsidy",
        "covariates method",
    ),
    "average": ("model_average", "A Schwarz-weighted average over models.", "treatment models", ""),
    "gamlss-did": ("gamlss_did", "Distributional difference-in-differences.", "group time family", _GAMLSS),
    "gamlss-panel": ("gamlss_panel", "A distributional Mundlak panel.", "treatment unit family", f"{_GAMLSS} random"),
    "gamlss-iv": ("gamlss_iv", "Two-stage residual inclusion.", f"{_MANY} family", f"{_GAMLSS} inner_draws"),
    "gamlss-rd": (
        "gamlss_discontinuity",
        "A distributional discontinuity.",
        "running family",
        f"cutoff treatment {_GAMLSS} bandwidth smooth",
    ),
}


def design_method(method: str) -> Callable[..., tuple[Any, Any]]:
    function, summary, required, optional = METHODS[method]
    needed = ["outcome", *required.split()]

    def run(data: Any, show: str | None, **given: Any) -> tuple[Any, Any]:
        arguments = {name: value for name, value in given.items() if value is not None and value != []}
        if "formulas" in arguments:
            arguments["formulas"] = options.assignments("--parameter", arguments["formulas"])
        result = getattr(replic, function)(data, **arguments)
        return result, result.tidy(show)

    def parameter(name: str, kind: Any, default: Any = inspect.Parameter.empty) -> inspect.Parameter:
        return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)

    parameters = [parameter("data", Any)]
    for name in [*needed, *optional.split(), "cluster", "weights", "draws", "seed", "level", "show"]:
        flag, kind, placeholder, text = _OPTIONS[name]
        option = typer.Option(flag, metavar=placeholder or None, help=text)
        parameters.append(
            parameter(name, Annotated[kind, option])
            if name in needed
            else parameter(name, Annotated[kind | None, option], None)
        )
    example = " ".join(f"{_OPTIONS[name][0]} {_EXAMPLES.get(name, name)}" for name in needed)
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__doc__ = f"{summary}\n\n\b\nreplic estimate {method} data.csv {example}"
    return run

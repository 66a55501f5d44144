"""Calls the estimator that a study file names, and keeps its draws for the step that draws the figure."""

import inspect
import json
from typing import Any

import pandas as pd

import replic
from replic.bootstrap.stored import TAPE, Tape, using
from replic.core.errors import InputError, require_choice
from replic.designs.sample import Inference

_QUICK_DRAWS = 20


def full_options(method: str, given: dict[str, Any], seed: int, quick: bool) -> dict[str, Any]:
    accepted = _arguments(getattr(replic, method), skip="data")
    options = ({"seed": seed} if "seed" in accepted else {}) | given
    if quick and options.get("draws", getattr(accepted.get("draws"), "default", 0)):
        options["draws"] = _QUICK_DRAWS
    return options


def fit(
    rows: pd.DataFrame, method: str, options: dict[str, Any], draws: pd.DataFrame | None = None
) -> tuple[Any, pd.DataFrame]:
    """The result and its draws. Given the ``draws`` of the same call, it runs no bootstrap."""
    stored = (
        []
        if draws is None
        else [run.reshape(shape) for shape, run in zip(draws["shape"], draws["values"], strict=True)]
    )
    with using(TAPE, Tape(stored)) as tape:
        result = call(getattr(replic, method), method, options, rows)
    made = [(run.shape, run.ravel()) for run in (tape.runs if tape else [])]
    return result, pd.DataFrame(made, columns=["shape", "values"])


def _arguments(function: Any, skip: str) -> dict[str, Any]:
    parameters: dict[str, Any] = dict(inspect.signature(function).parameters)
    if parameters.pop("options", None):
        parameters |= dict.fromkeys(Inference.__annotations__)
    return {name: parameter for name, parameter in parameters.items() if name != skip}


def call(function: Any, label: str, options: dict[str, Any], *data: pd.DataFrame) -> Any:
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

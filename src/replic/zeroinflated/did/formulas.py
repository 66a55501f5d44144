"""The formulas behind each named specification."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replic.additive.structure import formula_columns
from replic.additive.syntax import split_terms
from replic.core.errors import InputError, require_choice
from replic.data.formula import parse_terms

SPECIFICATIONS = ("linear", "splines", "interactions", "separate", "additive")
_SPLINE_KNOTS, _SMOOTH_KNOTS = 5, 10


def quoted(name: str) -> str:
    return name if name.isidentifier() else f"`{name}`"


def _distinct_numbers(term: str, units: pd.DataFrame) -> int:
    """Zero for a term that is not one column of numbers."""
    if term.isidentifier() and term in units and pd.api.types.is_numeric_dtype(units[term]):
        return int(units[term].nunique())
    design = parse_terms(term).design(units)
    single = len(design.names) == 2 and ":" not in term and not design.levels(design.terms[1])
    return len(np.unique(design.matrix[:, 1])) if single else 0


def covariate_terms(covariates: str, specification: str, units: pd.DataFrame) -> list[str]:
    """Terms as written, but that splines and additive models bend each numeric one with enough distinct values."""
    parametric, smooths = split_terms(covariates)
    terms = [term.text for term in smooths]
    knots = {"splines": _SPLINE_KNOTS, "additive": _SMOOTH_KNOTS}.get(specification)
    for text in parametric:
        if knots and (distinct := _distinct_numbers(text, units)) >= _SPLINE_KNOTS:
            text = f"s({text}, k={min(knots, distinct)}{', fx=True' if specification == 'splines' else ''})"
        terms.append(text)
    return terms


def right_sides(
    specification: str,
    treatment: str,
    covariates: str,
    change: str | None,
    modifiers: Sequence[str],
    units: pd.DataFrame,
) -> tuple[str, str]:
    """Those of the continuous part and of the change model."""
    require_choice("specification", specification, SPECIFICATIONS)
    if specification == "interactions" and not modifiers:
        raise InputError("the specification 'interactions' needs modifiers: the covariates that the effect varies with")
    if modifiers and specification not in ("interactions", "additive"):
        raise InputError(f"modifiers apply to the specifications 'interactions' and 'additive', not {specification!r}")
    arm, names = quoted(treatment), [quoted(name) for name in modifiers]
    sides: list[list[str]] = []
    for given in (covariates, covariates if change is None else change):
        terms = covariate_terms(given, specification, units)
        if specification == "additive" and (not sides or change is None):
            # The surfaces are differences from the control, which needs curves of its own to differ from.
            absent = [quoted(name) for name in modifiers if name not in formula_columns(given)]
            terms += covariate_terms(" + ".join(absent), specification, units)
        if specification == "separate":
            if split_terms(given)[1]:
                raise InputError("the specification 'separate' is linear; use 'additive' for smooth terms")
            terms += [f"{arm}:({term})" for term in terms if term not in ("0", "1")]
        elif specification == "interactions":
            terms += [f"{arm} * {name}" for name in names]
        sides.append([arm, *terms])
    if specification == "additive" and names:
        sides[0].append(f"te({', '.join(names)}, by={arm})" if len(names) > 1 else f"s({names[0]}, by={arm})")
    return " + ".join(sides[0]), " + ".join(sides[1])

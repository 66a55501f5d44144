"""The effect of a binary treatment on measures of the conditional distribution."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray
from replic.core.errors import InputError, Notices, listing, require_choice
from replic.gamlss.measures import Measures
from replic.gamlss.model import Model

At: TypeAlias = str | Mapping[str, Any] | pd.DataFrame


class Contrast:
    """The same rows, once untreated and once treated."""

    def __init__(self, model: Model, treatment: str, at: At, measures: Measures) -> None:
        require_choice("regressor for the treatment", treatment, model.columns)
        self.model, self.measures = model, measures
        self.levels = treatment_levels(model.rows[treatment])
        if self.levels != [0, 1]:
            Notices().add(f"effects are those of {treatment} = {self.levels[1]} against {treatment} = {self.levels[0]}")
        self.is_average = isinstance(at, str) and at == "average"
        self.rows = _rows_at(model, at)
        self._matrices = [model.matrices(self.rows.assign(**{treatment: level})) for level in self.levels]
        if all(map(np.array_equal, *self._matrices)):
            raise InputError(f"the treatment {treatment!r} has no coefficient: it is collinear with other regressors")

    def parameters(self, coefficients: FloatArray) -> list[list[FloatArray]]:
        return [self.model.parameters(coefficients, matrices) for matrices in self._matrices]

    def by_row(self, coefficients: FloatArray) -> FloatArray:
        """(2, rows, measures), untreated first."""
        return np.stack([self.measures(theta) for theta in self.parameters(coefficients)])

    def means(self, coefficients: FloatArray, counts: FloatArray | None = None) -> FloatArray:
        """(2, measures), averaged over the rows; over those of a resample, if its counts are given."""
        values = self.by_row(coefficients)
        if not self.is_average:
            return values.mean(axis=1)
        weights = self.model.weights if counts is None else self.model.weights * counts
        return np.average(values[:, weights > 0], axis=1, weights=weights[weights > 0])

    def effects(self, coefficients: FloatArray) -> FloatArray:
        """(B, measures), from coefficients (B, size)."""
        if len(self.rows) == 1:
            untreated, treated = self.by_row(coefficients)
            return (treated - untreated)[:, 0]
        return np.vstack([np.diff(self.means(row), axis=0) for row in coefficients])


def treatment_levels(column: pd.Series) -> list[Any]:
    """The untreated and the treated value: 0 and 1, or the two values in their order."""
    levels = list(column.drop_duplicates().sort_values())
    if len(levels) != 2:
        raise InputError(f"the treatment {column.name!r} must take two values, but has {listing(levels)}")
    return levels


def typical_row(model: Model, rows: pd.DataFrame | None = None, weights: FloatArray | None = None) -> pd.DataFrame:
    """Continuous regressors at their means, factors and two-valued ones at their modes, and group effects at zero."""
    rows, weights = model.rows if rows is None else rows, model.weights if weights is None else weights
    row: dict[str, Any] = {}
    for name in model.columns:
        column = rows[name]
        is_factor = any(each.design.is_factor(name) for each in model.predictors)
        if not is_factor and any(name in each.group_columns for each in model.predictors):
            row[name] = None
        elif is_factor or not pd.api.types.is_numeric_dtype(column) or column.nunique() <= 2:
            row[name] = pd.Series(weights, column.index).groupby(column, observed=True).sum().idxmax()
        else:
            row[name] = np.average(column.to_numpy(dtype=float), weights=weights)
    return pd.DataFrame([row])


def _rows_at(model: Model, at: At) -> pd.DataFrame:
    if isinstance(at, pd.DataFrame):
        return at
    if isinstance(at, str):
        require_choice("value of `at`", at, ("means", "average"))
        return typical_row(model) if at == "means" else model.rows
    if not isinstance(at, Mapping):
        raise InputError(f"`at` must be 'means', 'average', a dict or a data frame, not {at!r}")
    for name, value in at.items():
        require_choice("regressor in `at`", name, model.columns)
        if not pd.api.types.is_scalar(value):
            raise InputError(f"`at` takes one value of {name!r}; pass a data frame to average over several")
    return typical_row(model).assign(**at)

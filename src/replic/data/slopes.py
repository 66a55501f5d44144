"""How design matrices move with one regressor, which is what a partial effect needs."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray
from replic.data.formula import INTERCEPT, Design


@dataclass(frozen=True)
class Slopes:
    """Called, it gives the derivative of each design: a single row where it is the same for every observation."""

    columns: Sequence[str]
    """The data columns that move."""
    _compute: Callable[[], list[FloatArray]]

    def __call__(self) -> list[FloatArray]:
        return self._compute()


def regressor_slopes(designs: Sequence[Design], data: pd.DataFrame) -> dict[str, Slopes]:
    """The regressors that have a partial effect, by name.

    A term that shares its data column with no other is a regressor as written, so ``log(x)`` gives an effect per
    unit of log x. A column that enters several terms, as in ``x + I(x**2) + x:z``, gets the chain rule instead.
    """
    sources = {term: names for design in designs for term, names in design.sources.items()}
    slopes: dict[str, Slopes] = {}
    for term, names in sources.items():
        shared = any(set(names) & set(others) for other, others in sources.items() if other != term)
        if not shared and (columns := _own_regressors(designs, term)):
            slopes |= {column: Slopes(names, partial(_unit_slopes, designs, column)) for column in columns}
            continue
        for name in names:
            if _is_factor(data[name], list(sources)):
                reference, *levels = _levels(data[name])
                for level in levels:
                    contrast = partial(_contrast, designs, data, name, level, reference)
                    slopes[f"{name}[T.{level}]"] = Slopes([name], contrast)
            else:
                slopes[name] = Slopes([name], partial(_numeric_slopes, designs, data, name))
    return slopes


def _own_regressors(designs: Sequence[Design], term: str) -> list[str]:
    """The columns of a term that is one number, or dummies against a reference level, wherever it appears."""
    columns: list[str] = []
    for design in (design for design in designs if term in design.sources):
        columns = [name for name, of in zip(design.names, design.terms, strict=True) if of == term]
        levels = design.levels(term)
        if ":" in term or len(columns) != (len(levels) - 1 if levels else 1):
            return []
    return [name for name in columns if name != INTERCEPT]


def _is_factor(column: pd.Series, terms: Sequence[str]) -> bool:
    declared = re.compile(rf"\bC\(`?{re.escape(str(column.name))}`?[,)]")
    return not pd.api.types.is_numeric_dtype(column) or any(map(declared.search, terms))


def _levels(column: pd.Series) -> list[object]:
    distinct = column.drop_duplicates()
    return list(distinct.sort_values(key=lambda values: values.astype(str) if values.dtype == object else values))


def _unit_slopes(designs: Sequence[Design], column: str) -> list[FloatArray]:
    return [np.array([[float(name == column) for name in design.names]]) for design in designs]


def _contrast(designs: Sequence[Design], data: pd.DataFrame, name: str, high: object, low: object) -> list[FloatArray]:
    # Without its type, a category that is coded in numbers would be read as a quantity.
    kind = None if pd.api.types.is_numeric_dtype(data[name]) else data[name].dtype
    above, below = (data.assign(**{name: pd.Series(value, data.index, kind)}) for value in (high, low))
    return [design.on(above) - design.on(below) for design in designs]


def _numeric_slopes(designs: Sequence[Design], data: pd.DataFrame, name: str) -> list[FloatArray]:
    values = data[name].to_numpy(dtype=float)
    if set(values) == {0, 1}:
        return _contrast(designs, data, name, 1.0, 0.0)
    size = np.abs(values)
    # Small beside the value, for a logarithm, and beside the spread, for a spline; but not lost in rounding.
    floor = 0.0 if values.min() > 0 or not size.any() else 1e-3 * np.median(size[size > 0])
    step = 1e-5 * np.maximum(np.minimum(size, values.std()), np.maximum(floor, 1e-5 * size))
    coarse, fine = (_quotients(designs, data, name, width) for width in (step, step / 100))
    # At a jump, such as that of I(x > 0), the quotient grows as the step shrinks. The slope beside it is zero.
    return [
        np.where(np.isclose(wide, narrow, rtol=1e-2, atol=0), wide, narrow * (np.abs(narrow) < 50 * np.abs(wide)))
        for wide, narrow in zip(coarse, fine, strict=True)
    ]


def _quotients(designs: Sequence[Design], data: pd.DataFrame, name: str, step: FloatArray) -> list[FloatArray]:
    values = data[name].to_numpy(dtype=float)
    # One-sided at the ends of the range, past which a spline or a root is undefined.
    high, low = np.minimum(values + step, values.max()), np.maximum(values - step, values.min())
    width = np.where(high > low, high - low, np.nan)[:, None]
    return [difference / width for difference in _contrast(designs, data, name, high, low)]

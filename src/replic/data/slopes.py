"""How design matrices move with one regressor, which is what a partial effect needs."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray
from replic.data.formula import INTERCEPT, Design

Slopes = Callable[[], list[FloatArray]]
"""Gives the derivative of each design: a single row where it is the same for every observation."""


def regressor_slopes(designs: Sequence[Design], data: pd.DataFrame) -> dict[str, Slopes]:
    """The regressors that have a partial effect, by name.

    A term that shares its data column with no other is a regressor as written, so ``log(x)`` gives an effect per
    unit of log x. A column that enters several terms, as in ``x + I(x**2) + x:z``, gets the chain rule instead.
    """
    sources = {term: names for design in designs for term, names in design.sources.items()}
    slopes: dict[str, Slopes] = {}
    for term, names in sources.items():
        owner = next(design for design in designs if term in design.sources)
        columns = [name for name, of in zip(owner.names, owner.terms, strict=True) if of == term and name != INTERCEPT]
        shared = any(set(names) & set(others) for other, others in sources.items() if other != term)
        if not shared and (len(columns) == 1 or owner.levels(term)) and ":" not in term:
            slopes |= {column: partial(_unit_slopes, designs, column) for column in columns}
            continue
        for name in names:
            if pd.api.types.is_numeric_dtype(data[name]) and not any(_is_factor(name, design) for design in designs):
                slopes[name] = partial(_numeric_slopes, designs, data, name)
            else:
                reference, *levels = data[name].drop_duplicates().sort_values()
                for level in levels:
                    slopes[f"{name}[T.{level}]"] = partial(_contrast, designs, data, name, level, reference)
    return slopes


def _is_factor(name: str, design: Design) -> bool:
    return any(names == [name] and design.levels(term) for term, names in design.sources.items())


def _unit_slopes(designs: Sequence[Design], column: str) -> list[FloatArray]:
    return [np.array([[float(name == column) for name in design.names]]) for design in designs]


def _contrast(designs: Sequence[Design], data: pd.DataFrame, name: str, high: object, low: object) -> list[FloatArray]:
    return [design.on(data.assign(**{name: high})) - design.on(data.assign(**{name: low})) for design in designs]


def _numeric_slopes(designs: Sequence[Design], data: pd.DataFrame, name: str) -> list[FloatArray]:
    values = data[name].to_numpy(dtype=float)
    step = 1e-5 * np.where(values == 0, values.std() or 1.0, np.abs(values))
    # One-sided at the ends of the range, past which a spline or a root is undefined.
    high, low = np.minimum(values + step, values.max()), np.maximum(values - step, values.min())
    width = np.where(high > low, high - low, np.nan)[:, None]
    return [difference / width for difference in _contrast(designs, data, name, high, low)]

"""An additive predictor tied to data: its bases, its penalties, and its values on any rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from replic.additive.groups import GroupEffects
from replic.additive.syntax import SmoothTerm, split_outside_brackets, split_terms
from replic.core.arrays import FloatArray, IntArray
from replic.core.errors import InputError, Notices, counted, listing
from replic.data.columns import numeric, select
from replic.data.expressions import columns_in
from replic.data.formula import Design, Terms, parse_model, parse_terms
from replic.smooth.bases import KINDS, Spline, tensor_basis, tensor_penalties


def split_formula(formula: str) -> tuple[Terms, str]:
    """The outcome, and the right side as text."""
    sides = split_outside_brackets(formula, "~") if isinstance(formula, str) else []
    if len(sides) != 2:
        parse_model(formula)
        raise InputError(f"the formula {formula!r} must read 'outcome ~ regressors'")
    return parse_model(f"{sides[0]} ~ 1")[0], sides[1]


def formula_columns(right_side: str) -> list[str]:
    parametric, smooths = split_terms(right_side)
    linear = parse_terms(" + ".join(parametric or ["1"])).columns
    return list(dict.fromkeys([*linear, *(name for term in smooths for name in term.columns)]))


def _numbers(expression: str, data: pd.DataFrame, designs: dict[str, Design]) -> FloatArray:
    """``designs`` remembers what a transformation such as scale(x) learnt from the fitted rows."""
    used = select(data, columns_in(expression))
    if used.isna().any(axis=None):
        raise InputError(f"the rows have missing values in {expression}")
    if (name := expression.strip("`")) in used:
        return numeric(used, name)
    if expression not in designs:
        terms = parse_terms(f"I({expression}) - 1")
        terms.values(used)  # Refuses anything but one column of numbers.
        designs[expression] = terms.design(used)
    return designs[expression].on(used)[:, 0]


class Smooth:
    """With ``by`` a factor there is a curve per level, but for the first level of an ordered one, as in mgcv."""

    def __init__(self, term: SmoothTerm, data: pd.DataFrame, notices: Notices) -> None:
        self.term, self.splines = term, []
        self._designs: dict[str, Design] = {}
        for margin, size in zip(term.margins, term.sizes, strict=True):
            values = _numbers(margin, data, self._designs)
            distinct = len(np.unique(values))
            if distinct < (3 if term.kind == "cr" else 4):
                raise InputError(
                    f"{margin} has {counted(distinct, 'distinct value')}, too few for {term.label}; enter it linearly"
                )
            if distinct < size:
                notices.add(
                    f"{margin} has only {distinct} distinct values, so {term.label} has {distinct} knots, not {size}"
                )
            self.splines.append(Spline(values, min(size, distinct), term.kind))
        self.factor: str | None = None
        self.levels: list[Any] = [None]
        if term.by:
            if not columns_in(term.by):
                raise InputError(f"in {term.text}: by must name a column")
            name = columns_in(term.by)[0]
            if term.by.startswith("C(") or not pd.api.types.is_numeric_dtype(data[name]):
                ordered = data[name].dtype == "category" and data[name].cat.ordered
                self.factor, self.levels = name, list(data[name].drop_duplicates().sort_values())[int(ordered) :]
        # A curve that multiplies a number is a varying coefficient: it keeps its constant, and is not centred.
        self.centred = term.by is None or self.factor is not None
        self.penalties = tensor_penalties(self.splines)[: len(self.splines) * term.penalised, int(self.centred) :]

    def basis(self, data: pd.DataFrame, notices: Notices) -> FloatArray:
        margins = []
        for margin, spline in zip(self.term.margins, self.splines, strict=True):
            values = _numbers(margin, data, self._designs)
            if outside := spline.outside(values):
                notices.add(
                    f"{margin} is outside its fitted range in {counted(outside, 'row')}; smooths go on as straight "
                    f"lines"
                )
            margins.append(spline(values))
        basis = tensor_basis(margins)
        return (
            np.ascontiguousarray(basis[:, 1:])
            if self.centred
            else basis * _numbers(str(self.term.by), data, self._designs)[:, None]
        )

    def level_of(self, data: pd.DataFrame) -> IntArray:
        """Each row's position in ``levels``; -1 for a row that has no curve."""
        if self.factor is None:
            return np.zeros(len(data), dtype=np.intp)
        return pd.Index(self.levels).get_indexer(data[self.factor].astype(object))


@dataclass(frozen=True)
class Block:
    """The coefficients of one smooth at one level of its factor."""

    label: str
    smooth: int
    level: int
    columns: slice


@dataclass(frozen=True)
class Rows:
    parametric: FloatArray
    bases: list[FloatArray]
    levels: list[IntArray]


class Structure:
    """Coefficients are the parametric ones, then each block's."""

    def __init__(
        self,
        right_side: str,
        data: pd.DataFrame,
        notices: Notices,
        shrink: bool = False,
        graph: pd.DataFrame | None = None,
    ) -> None:
        parametric, terms = split_terms(right_side)
        self.smooths: list[Smooth | GroupEffects] = [
            Smooth(term, data, notices) if term.kind in KINDS else GroupEffects(term, data, graph) for term in terms
        ]
        present = parse_terms(" + ".join(parametric or ["1"])).sources
        # Each level's curve is centred, so the level needs an intercept of its own.
        for smooth in self.smooths:
            if smooth.factor and [smooth.factor] not in present.values():
                parametric.append(str(smooth.term.by))
        self.design = parse_terms(" + ".join(parametric or ["1"])).design(data)
        self.blocks: list[Block] = []
        self.size = len(self.design.names)
        for number, smooth in enumerate(self.smooths):
            for position, level in enumerate(smooth.levels):
                by = f":{smooth.factor}[{level}]" if smooth.factor else f":{smooth.term.by}" if smooth.term.by else ""
                width = smooth.penalties.shape[1]
                self.blocks.append(Block(smooth.term.label + by, number, position, slice(self.size, self.size + width)))
                self.size += width
        if len(labels := pd.Index([block.label for block in self.blocks])) > labels.nunique():
            raise InputError(f"the formula repeats {listing(labels[labels.duplicated()])}")
        self.penalties = np.array([row for block in self.blocks for row in self._penalties(block, shrink)]).reshape(
            -1, self.size
        )

    def _penalties(self, block: Block, shrink: bool) -> FloatArray:
        """With ``shrink`` the straight part gets a penalty too, so the term can vanish (Marra and Wood, 2011)."""
        own = self.smooths[block.smooth].penalties
        own = np.vstack([own, ~own.any(axis=0)]) if shrink and len(own) else own
        return np.pad(own, ((0, 0), (block.columns.start, self.size - block.columns.stop)))

    def rows(self, data: pd.DataFrame, notices: Notices, bases: Sequence[FloatArray] | None = None) -> Rows:
        """``bases`` may be reused from rows that differ only in a factor, such as the treatment."""
        bases = [smooth.basis(data, notices) for smooth in self.smooths] if bases is None else bases
        return Rows(self.design.on(data), list(bases), [smooth.level_of(data) for smooth in self.smooths])

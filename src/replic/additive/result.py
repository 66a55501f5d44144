"""The result of an additive model."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from replic.additive.model import AdditiveModel
from replic.bootstrap.intervals import normal_intervals
from replic.core.arrays import FloatArray
from replic.core.errors import InputError, Notices, require_choice
from replic.core.links import Link
from replic.data.expressions import columns_in
from replic.display.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ONE = "_one"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GamResult(Result):
    """A fitted additive model. Intervals are Bayesian, given the selected smoothness."""

    formula: str
    degrees_of_freedom: float
    """The total effective degrees of freedom."""
    deviance: float
    converged: bool
    _model: AdditiveModel
    _data: pd.DataFrame
    _link: Link | None

    def tidy(self) -> pd.DataFrame:
        """The parametric coefficients, then each smooth with its effective degrees of freedom and approximate test."""
        linear = self._model.parametric_table()
        found = normal_intervals(linear["estimate"].to_numpy(), linear["std_error"].to_numpy(), self.level)
        linear = linear[["term"]].assign(**found.columns(), p_value=linear["p_value"])
        smooths = self._model.smooth_table()[["term", "edf", "p_value"]]
        return pd.concat([linear, smooths], ignore_index=True) if len(smooths) else linear.assign(edf=np.nan)

    def predict(self, data: pd.DataFrame | None = None) -> pd.DataFrame:
        """The expected outcome with its interval, for new rows or for the estimation sample."""
        data, model = self._data if data is None else data, self._model
        table = self._intervals(model.predictor.matrix(model.structure.rows(data, Notices()), slice(None)), slice(None))
        if self._link is not None:
            table["std_error"] *= self._link.density(table["estimate"].to_numpy())
            for name in ("estimate", "conf_low", "conf_high"):
                table[name] = self._link.cdf(table[name].to_numpy())
        return table.set_axis(data.index)

    def smooth(self, term: str, data: pd.DataFrame | None = None) -> pd.DataFrame:
        """One centred smooth, named as in ``tidy()``, on the scale of the predictor."""
        data, structure = self._data if data is None else data, self._model.structure
        blocks = {block.label: block for block in structure.blocks}
        require_choice("smooth", term, blocks)
        basis = structure.smooths[blocks[term].smooth].basis(data, Notices())
        return self._intervals(self._model.predictor.centred(blocks[term], basis), blocks[term].columns).set_axis(
            data.index
        )

    def plot(self) -> Figure:
        """Each smooth of one covariate with its interval, and each surface as contours."""
        from replic.additive.plots import smooths

        structure, curves = self._model.structure, {}
        for block in structure.blocks:
            smooth = copy(structure.smooths[block.smooth])
            names = list(dict.fromkeys(name for margin in smooth.term.margins for name in columns_in(margin)))
            if len(names) <= 2:
                axes = [
                    np.linspace(self._data[name].min(), self._data[name].max(), 200 // len(names) ** 2)
                    for name in names
                ]
                grid = pd.MultiIndex.from_product(axes, names=names).to_frame(index=False)
                # A varying coefficient is drawn by itself, whatever expression it multiplies.
                smooth.term = replace(smooth.term, by=_ONE)
                basis = self._model.predictor.centred(block, smooth.basis(grid.assign(**{_ONE: 1.0}), Notices()))
                curves[block.label] = self._intervals(basis, block.columns).set_axis(pd.MultiIndex.from_frame(grid))
        if not curves:
            raise InputError("the model has no smooth of one or two covariates to draw")
        return smooths(curves)

    def _intervals(self, matrix: FloatArray, columns: slice) -> pd.DataFrame:
        variance = np.sum(matrix @ self._model.covariance[columns, columns] * matrix, axis=1).clip(0)
        return pd.DataFrame(
            normal_intervals(matrix @ self._model.coefficients[columns], variance**0.5, self.level).columns()
        )

    def _heading(self) -> list[str]:
        fit = f"{self.degrees_of_freedom:.1f} effective degrees of freedom, deviance {self.deviance:,.2f}"
        return [f"Additive model: {self.formula}", f"{self.observations:,} observations; {fit}"]

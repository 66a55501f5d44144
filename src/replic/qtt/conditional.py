"""Conditional copula invariance (Proposition 2): Theorem 1 given covariates, mixed over the cohort's covariates."""

from collections.abc import Sequence

import numpy as np

from replic.core.arrays import FloatArray
from replic.core.empirical import Distribution
from replic.core.errors import counted
from replic.core.linalg import independent_columns
from replic.core.quantile_regression import quantile_regression
from replic.qtt.counterfactual import TwoByTwo
from replic.qtt.samples import InestimableError, Observed, Weighting

_GRID = (np.arange(100) + 0.5) / 100
_MAX_CELLS = 500


class ByCells:
    """A two-by-two design for each combination of discrete covariates that the cohort has."""

    def __init__(self, pair: TwoByTwo, designs: Sequence[FloatArray], method: str) -> None:
        self._method = method
        self._values = np.unique(designs[1], axis=0)
        if len(self._values) > min(_MAX_CELLS, len(designs[1]) / 2):
            raise InestimableError(f"the covariates make {len(self._values):,} cells; use conditioning='regression'")
        self._pairs = []
        for value in self._values:
            parts = [
                each.subset((design == value).all(axis=1)) for each, design in zip(pair.samples, designs, strict=True)
            ]
            if not all(len(part.units) for part in parts):
                lost = counted(len(parts[1].units), "unit")
                raise InestimableError(
                    f"no overlap: a covariate cell with {lost} of the cohort has none to compare with"
                )
            self._pairs.append(TwoByTwo(parts[0], parts[1], parts[2], parts[3], pair.is_panel, pair.mid_ranks))

    def counterfactual(self, draw: Weighting) -> Distribution:
        shares = [draw.weights[pair.treated_after.units].sum() for pair in self._pairs]
        parts = [getattr(pair, self._method)(draw) for pair, share in zip(self._pairs, shares, strict=True) if share]
        return Distribution.mixture(parts, [share for share in shares if share])

    def effects_at(self, draw: Weighting, points: FloatArray, taus: FloatArray) -> FloatArray:
        effects = np.full((len(points), len(taus)), np.nan)
        for row, cell in np.argwhere((points[:, None] == self._values).all(axis=2)):
            pair = self._pairs[cell]
            if draw.weights[pair.treated_after.units].any():
                observed = draw.once(pair.treated_after.distribution)
                effects[row] = observed.quantile(taus) - getattr(pair, self._method)(draw).quantile(taus)
        return effects


class ByRegression:
    """Conditional distributions from linear quantile regressions on a grid of 100 levels."""

    def __init__(self, pair: TwoByTwo, designs: Sequence[FloatArray], names: Sequence[str]) -> None:
        self._pair = pair
        # A covariate that is constant in the cohort has no slope there, but still tells which controls are like it.
        self._designs, self._columns = designs, [independent_columns(design) for design in designs]
        self.dropped = [name for name, kept in zip(names, self._columns[2], strict=True) if not kept]
        if (fewest := min(map(len, designs))) < 3 * len(names):
            raise InestimableError(
                f"{counted(fewest, 'unit')} are too few for quantile regressions on {len(names)} terms"
            )

    def counterfactual(self, draw: Weighting) -> Distribution:
        process = self._regress(2, self._outcomes(draw), draw, _GRID)
        weights = draw.weights[self._pair.treated_after.units]
        return Distribution.of((self._designs[1] @ process.T).ravel(), weights.repeat(len(_GRID)))

    def effects_at(self, draw: Weighting, points: FloatArray, taus: FloatArray) -> FloatArray:
        observed = self._regress(1, self._pair.treated_after.values, draw, taus)
        effects = points @ (observed - self._regress(2, self._outcomes(draw), draw, taus)).T
        own, rank = self._designs[1], self._columns[1].sum()
        # The cohort's regressions say nothing of other values of a covariate that is constant in it.
        effects[[independent_columns(np.vstack([own, point])).sum() > rank for point in points]] = np.nan
        return effects

    def _outcomes(self, draw: Weighting) -> FloatArray:
        """Theorem 1 at each comparison unit's own covariates."""
        pair, design = self._pair, self._designs[2]
        before = pair.controls_before.values

        def quantiles(position: int) -> FloatArray:
            sample: Observed = pair.samples[position]
            return np.sort(design @ self._regress(position, sample.values, draw, _GRID).T, axis=1)

        # A regression passes through some rows exactly; the margin makes such a row count as half above.
        fitted, margin = quantiles(2), 1e-9 * np.ptp(before)
        ranks = sum((fitted <= (before + shift)[:, None]).sum(axis=1) for shift in (-margin, margin)) / 2 - 0.5

        def at_rank(position: int) -> FloatArray:
            ends = np.column_stack([np.floor(ranks), np.ceil(ranks)]).clip(0, len(_GRID) - 1).astype(np.intp)
            return np.take_along_axis(quantiles(position), ends, axis=1).mean(axis=1)

        return at_rank(0) + (pair.controls_after.values if pair.is_panel else at_rank(3)) - before

    def _regress(self, position: int, values: FloatArray, draw: Weighting, taus: FloatArray) -> FloatArray:
        weights = draw.weights[self._pair.samples[position].units]
        columns = self._columns[position]
        coefficients = np.zeros((len(taus), len(columns)))
        coefficients[:, columns] = quantile_regression(self._designs[position][:, columns], values, weights, taus)
        if np.isnan(coefficients).any():
            raise InestimableError("a quantile regression has no solution")
        return coefficients

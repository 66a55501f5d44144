"""A cohort's propensity score against its comparison group, and the doubly robust gap between the two."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from replic.core.arrays import FloatArray, IntArray
from replic.core.binary import BinaryRegression
from replic.core.errors import counted, listing
from replic.core.linalg import Basis, independent_columns, solve_positive
from replic.core.links import LINKS
from replic.core.separation import separating_direction
from replic.qtt.samples import InestimableError, Weighting


class Adjustment:
    def __init__(
        self, treated: IntArray, controls: IntArray, design: FloatArray, names: Sequence[str], weights: FloatArray
    ) -> None:
        """``design`` has the rows of the treated units, then those of the controls."""
        self.treated, self.controls = treated, controls
        self._units, self._is_treated = np.append(treated, controls), np.arange(len(design)) < len(treated)
        columns = independent_columns(design)
        self.dropped = [name for name, kept in zip(names, columns, strict=True) if not kept]
        self._design, own = design[:, columns], weights[self._units]
        if len(treated) < self._design.shape[1]:
            raise InestimableError(
                f"the cohort has {counted(len(treated), 'unit')} for {self._design.shape[1]} coefficients; drop a "
                f"covariate"
            )
        self._overlap, self._logit_design = np.arange(len(design)), self._design
        self._logit = BinaryRegression(self._design, self._is_treated, LINKS["logit"], own)
        if not self._logit.converged:
            self._drop_unlike_controls(np.array(names, dtype=object)[columns], own)
        if not (varies := independent_columns(self._design[len(treated) :])).all():
            culprits = listing(np.array(names, dtype=object)[columns][~varies])
            raise InestimableError(f"no overlap: {culprits} is constant or collinear in the comparison group only")
        self._full_sample = weights
        self.largest_score = float(LINKS["logit"].cdf(self._logit_design @ self._logit.coefficients).max())

    def _drop_unlike_controls(self, names: np.ndarray, weights: FloatArray) -> None:
        """A comparison unit unlike any treated one has a propensity of zero; the reverse is a lack of overlap."""
        direction, separated = separating_direction(self._design, self._is_treated)
        if lost := int(separated[self._is_treated].sum()):
            culprits = listing(name for name in names[direction != 0] if name != "Intercept")
            raise InestimableError(
                f"no overlap: no comparison unit is like {lost:,} of the cohort's units in {culprits}"
            )
        self._overlap = np.flatnonzero(~separated)
        rows = self._design[self._overlap]
        self._logit_design = rows[:, independent_columns(rows)]
        self._logit = BinaryRegression(
            self._logit_design, self._is_treated[~separated], LINKS["logit"], weights[~separated]
        )
        if not self._logit.converged:
            raise InestimableError("the propensity score did not converge")

    def odds(self, draw: Weighting) -> FloatArray:
        """p / (1 - p) for each comparison unit, up to a factor."""
        coefficients = self._logit.coefficients
        if draw.weights is not self._full_sample:
            coefficients = self._logit.fit(draw.weights[self._units[self._overlap]][None])[0][0]
        index = np.full(len(self._units), -np.inf)
        index[self._overlap] = self._logit_design @ coefficients
        index = np.where(draw.weights[self.controls] > 0, index[len(self.treated) :], -np.inf)
        if not np.isfinite(index.max()):
            raise InestimableError("the propensity score has no estimate")
        return np.exp(index - index.max())

    def gap(self, draw: Weighting, treated: FloatArray, controls: FloatArray) -> float:
        """The doubly robust difference in means (Sant'Anna and Zhao, 2020): regress, then reweight the residuals."""
        values, weights, basis = np.append(treated, controls), draw.weights[self._units], self._basis
        own = weights * ~self._is_treated
        fit = solve_positive(basis.gram(own[None]), ((own * values) @ basis.columns)[None, :, None])[0, :, 0]
        residuals, size = values - basis.columns @ fit, len(treated)
        reweighted = np.average(residuals[size:], weights=weights[size:] * draw.once(self.odds))
        return float(np.average(residuals[:size], weights=weights[:size]) - reweighted)

    @cached_property
    def _basis(self) -> Basis:
        return Basis(self._design)

"""The change model: the probability that the outcome is not zero."""

from collections.abc import Sequence

import numpy as np

from replic.core.arrays import BoolArray, FloatArray, IntArray
from replic.core.binary import BinaryRegression
from replic.core.errors import DroppedTermWarning, EstimationError, Notices, counted, listing
from replic.core.linalg import combination_of, independent_columns
from replic.core.links import Link
from replic.core.separation import limit_of_index, separating_direction
from replic.data.identification import identified_columns
from replic.zeroinflated.aliases import determines, null_space


class ChangeModel:
    """A probit or logit on some rows of the sample, taken to its limit where the likelihood has no maximum.

    If regressors predict some rows perfectly, the maximum likelihood probabilities of those rows are exactly 0 or
    1, the coefficients involved are infinite, and the others are those of the fit to the remaining rows.
    """

    def __init__(
        self,
        design: FloatArray,
        names: Sequence[str],
        changed: BoolArray,
        weights: FloatArray,
        rows: IntArray,
        link: Link,
        label: str,
        notices: Notices,
    ) -> None:
        self.rows, self.size = rows, design.shape[1]
        self.columns = np.zeros(self.size, dtype=bool)
        self.identified = self.columns
        self.regression: BinaryRegression | None = None
        self._direction, self._constant_limit = np.zeros(self.size), 0.0
        design, changed, weights = design[rows], changed[rows], weights[rows]
        if changed.all() or not changed.any():
            self._constant_limit = np.inf if changed.all() else -np.inf
            notices.add(
                f"the {label} has no coefficients, because {'no' if changed.all() else 'every'} outcome is zero: "
                f"the probability of a change is {int(changed.all())}",
                DroppedTermWarning,
            )
            return
        self.identified = self.columns = identified_columns(design, names, label, notices)
        if not self.columns.any():
            raise EstimationError(f"the {label} has no regressor; give it at least an intercept")
        self.regression = BinaryRegression(design[:, self.columns], changed, link, weights)
        if self.regression.converged:
            self._null = null_space(design, self.columns)
            return
        overlap = ~self._separate(design, np.array(names, dtype=object), changed, label, notices)
        self.rows, self._null = rows[overlap], null_space(design[overlap], self.columns)
        self.regression = BinaryRegression(design[overlap][:, self.columns], changed[overlap], link, weights[overlap])
        if not self.regression.converged:
            self.regression.persist()
        if not self.regression.converged:
            suspects = listing(name for name in names if name != "Intercept")
            raise EstimationError(f"the {label} did not converge; look for extreme values in {suspects}")

    def _separate(
        self, design: FloatArray, names: np.ndarray, changed: BoolArray, label: str, notices: Notices
    ) -> BoolArray:
        candidates = self.columns
        self._direction[candidates], separated = separating_direction(design[:, candidates], changed)
        if not separated.any():
            return separated
        culprits = listing([name for name in names[self._direction != 0] if name != "Intercept"])
        self.columns = independent_columns(design[~separated] * candidates)
        if separated.all() or not self.columns.any():
            raise EstimationError(
                f"{culprits} predict perfectly which outcomes are zero, so the {label} has no estimate; "
                "give it fewer regressors with the `change` option"
            )
        self.identified = self.columns.copy()
        overlap = design[~separated]
        for position in np.flatnonzero(candidates & ~self.columns):
            self.identified[self.columns] &= ~combination_of(overlap[:, position], overlap[:, self.columns])
        notices.add(
            f"separation in the {label}: {counted(int(separated.sum()), 'row')} are predicted perfectly by {culprits}. "
            f"Their probabilities are set to 0 or 1, and there is no finite estimate of "
            f"{listing(names[candidates & ~self.identified])}",
            DroppedTermWarning,
        )
        return separated

    @property
    def coefficients(self) -> FloatArray:
        """A value per column of the design, zero for those that are left out."""
        values = np.zeros(self.size)
        if self.regression is not None:
            values[self.columns] = self.regression.coefficients
        return values

    def determines(self, slopes: FloatArray) -> bool:
        """Whether the index has an estimated slope. A constant probability has one: no regressor moves it."""
        return self.regression is None or determines(slopes, self.identified, self._null)

    def fit(self, weights: FloatArray) -> tuple[FloatArray, BoolArray]:
        """Coefficients for each row of weights on the whole sample, and whether that fit is separated."""
        values, separated = np.zeros((len(weights), self.size)), np.zeros(len(weights), dtype=bool)
        if self.regression is not None:
            own = weights if len(self.rows) == weights.shape[1] else weights.take(self.rows, axis=1)
            values[:, self.columns], separated = self.regression.fit(own)
        return values, separated

    def index(self, coefficients: FloatArray, design: FloatArray) -> FloatArray:
        limit = limit_of_index(design, self._direction) if self._direction.any() else self._constant_limit
        return coefficients @ design.T + limit

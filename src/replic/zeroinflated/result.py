"""The result of a zero-inflated regression."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from replic.bootstrap.engine import Bootstrap
from replic.bootstrap.intervals import Intervals, normal_intervals, percentile_intervals, uniform_band
from replic.core.arrays import FloatArray
from replic.core.errors import InputError, require_choice
from replic.core.sandwich import delta_method
from replic.display.result import Result
from replic.zeroinflated import effects
from replic.zeroinflated.mixture import Mixture, Regressors
from replic.zeroinflated.specification import Specification

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS_AT_ONCE = 2_000


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ZeroInflatedResult(Result):
    """Three models of one outcome: ``naive`` on all rows, ``subset`` on the non-zero ones, and ``change``.

    Intervals are bootstrap percentiles if the fit has draws, and normal otherwise. Methods that take ``interval``
    let you choose: ``"delta"``, ``"percentile"`` or ``"normal"`` (with the bootstrap standard error).
    """

    zeros: int
    tolerance: float
    """Outcomes no farther than this from zero count as zeros."""
    _specification: Specification
    _mixture: Mixture
    _covariance: FloatArray
    _bootstrap: Bootstrap
    _draws: FloatArray
    _description: str

    def tidy(self, *, interval: str | None = None) -> pd.DataFrame:
        """Columns model, term, estimate, std_error, conf_low, conf_high. A term with no estimate is NaN."""
        mixture, sample = self._mixture, self._mixture.sample
        change = [f"{name}:{group}" if group else name for group in sample.group_names for name in sample.change_names]
        models = {"naive": sample.continuous_names, "subset": sample.continuous_names, "change": change}
        labels = pd.DataFrame([(m, term) for m, terms in models.items() for term in terms], columns=["model", "term"])
        if self._interval(interval) == "delta":
            found = normal_intervals(mixture.estimate, np.sqrt(np.diag(self._covariance)), self.level)
        else:
            found = self._intervals(lambda parameters: parameters, interval)
        return labels.join(pd.DataFrame(found.columns())[mixture.identified])

    def predict(
        self, data: pd.DataFrame | None = None, *, kind: str = "outcome", interval: str | None = None
    ) -> pd.DataFrame:
        """Expected values with confidence intervals, for new rows or for the estimation sample.

        ``kind`` is ``"outcome"``, its factors ``"probability"`` and ``"continuous"``, or the ``"naive"`` fit.
        ``interval`` may also be ``"uniform"``, for a bootstrap band over all the rows at once.
        After a panel fit ``data`` is a panel in levels, and each row with a predecessor gets its expected change.
        """
        require_choice("kind", kind, effects.PREDICTIONS)
        specification = self._specification
        at, index = (
            (specification.sample.regressors, specification.index)
            if data is None
            else specification.regressors_of(data)
        )
        size = len(index) if interval == "uniform" else _ROWS_AT_ONCE
        parts = [self._predict(at, slice(start, start + size), kind, interval) for start in range(0, len(index), size)]
        return pd.concat(parts).set_axis(index)

    def partial_effects(self, *, on: str = "outcome", period_effects: bool = True) -> pd.DataFrame:
        """Each regressor's effect (a column) at each observation (a row), on the outcome or on the probability.

        Effects are derivatives, for dummies too. ``period_effects=False`` leaves a panel's period effects out of
        the expected change in equation 16, as Cardot and Musolesi do.
        """
        directions, at = self._directions(on), self._regressors(period_effects)
        values = effects.partial_effects(self._mixture, self._mixture.estimate[None], at, list(directions.values()), on)
        table = pd.DataFrame(
            dict(zip(directions, (value[0] for value in values), strict=True)), self._specification.index
        )
        return table * self._known(directions, on)

    def average_partial_effects(
        self, *, on: str = "outcome", period_effects: bool = True, interval: str | None = None
    ) -> pd.DataFrame:
        """Means of ``partial_effects``. The delta method holds the regressors fixed; the bootstrap resamples them."""
        directions, at = self._directions(on), self._regressors(period_effects)
        weights = self._mixture.sample.weights

        def average(parameters: FloatArray, replicates: FloatArray | None = None) -> FloatArray:
            each = weights[None] if replicates is None else weights * replicates
            return effects.average_partial_effects(self._mixture, parameters, at, list(directions.values()), on, each)

        def resampled() -> FloatArray:
            block = self._bootstrap.block
            chunks = (range(start, min(start + block, self.draws)) for start in range(0, self.draws, block))
            return np.vstack([average(self._draws[chunk], self._bootstrap.replicates(chunk)) for chunk in chunks])

        found = pd.DataFrame(self._intervals(average, interval, resampled).columns())
        return pd.DataFrame({"term": list(directions)}).join(found.mul(self._known(directions, on), axis=0))

    def plot(self) -> Figure:
        """Naive and subset coefficients side by side, and those of the change model."""
        from replic.zeroinflated.plots import coefficients

        nuisance = ["Intercept", *self._mixture.sample.continuous_names[: self._specification.period_effects]]
        table = self.tidy().dropna(subset="estimate")
        slopes = table[~table["term"].isin(nuisance)]
        return coefficients(slopes if len(slopes) else table, self.level)

    def _heading(self) -> list[str]:
        share = self.zeros / self.observations
        return [
            self._specification.title,
            f"{self.observations:,} observations, {self.zeros:,} zeros ({share:.1%})",
            self._description,
        ]

    def _interval(self, interval: str | None) -> str:
        interval = interval or ("percentile" if self.draws else "delta")
        require_choice("interval", interval, ("delta", "percentile", "normal", "uniform"))
        if interval != "delta" and not self.draws:
            raise InputError(f"a {interval} interval needs bootstrap draws; fit the model with draws=999")
        return interval

    def _intervals(
        self,
        function: Callable[[FloatArray], FloatArray],
        interval: str | None,
        resampled: Callable[[], FloatArray] | None = None,
    ) -> Intervals:
        interval, estimate = self._interval(interval), function(self._mixture.estimate[None])[0]
        if interval == "delta":
            errors = delta_method(function, self._mixture.estimate, self._covariance)
            return normal_intervals(estimate, errors, self.level)
        draws = resampled() if resampled else function(self._draws)
        found = (uniform_band if interval == "uniform" else percentile_intervals)(estimate, draws, self.level)
        return normal_intervals(estimate, found.std_error, self.level) if interval == "normal" else found

    def _predict(self, at: Regressors, rows: slice, kind: str, interval: str | None) -> pd.DataFrame:
        part = Regressors(at.continuous[rows], at.change[rows], at.group[rows])
        found = self._intervals(lambda parameters: effects.predictions(self._mixture, parameters, part, kind), interval)
        return pd.DataFrame(found.columns())

    def _directions(self, on: str) -> dict[str, effects.Direction]:
        require_choice("value of `on`", on, ("outcome", "probability"))
        if not self._specification.directions:
            raise InputError("the model has no regressors, and so no partial effects")
        return {name: direction() for name, direction in self._specification.directions.items()}

    def _known(self, directions: dict[str, effects.Direction], on: str) -> FloatArray:
        return np.array([1 if effects.is_identified(self._mixture, d, on) else np.nan for d in directions.values()])

    def _regressors(self, period_effects: bool) -> Regressors:
        at = self._mixture.sample.regressors
        kept = np.arange(at.continuous.shape[1]) >= self._specification.period_effects
        return at if period_effects else replace(at, continuous=at.continuous * kept)

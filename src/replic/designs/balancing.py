"""Weights that make treated and untreated rows comparable. An effect is then a difference in weighted means."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from replic.core.arrays import BoolArray, FloatArray
from replic.core.errors import DroppedRowsWarning, EstimationError, InputError, counted, require_choice
from replic.designs.linear import Score
from replic.designs.neighbours import Pool
from replic.designs.sample import Sample

_CERTAIN = 1e-6


class Balancer:
    """``signed(weights)`` is positive on the treated and negative on the untreated, and sums to one on each."""

    def __init__(
        self,
        sample: Sample,
        name: str,
        covariates: str,
        method: str,
        target: str,
        trim: bool = False,
        neighbours: int = 1,
        bandwidth: float | None = None,
    ) -> None:
        require_choice("method", method, ("exact", "nearest", "propensity", "kernel", "ipw"))
        require_choice("target", target, ("treated", "all"))
        self.method, self._sample, self._neighbours, self.treated = method, sample, neighbours, sample.binary(name) == 1
        self.design, self.names = sample.design(covariates)
        if not 1 <= neighbours < min(self.treated.sum(), (~self.treated).sum()) or not (
            bandwidth is None or bandwidth > 0
        ):
            raise InputError(
                f"each group of {name!r} needs more rows than the {neighbours} neighbours, and a bandwidth must be "
                f"positive"
            )
        self._score = Score(self.design, self.treated * 1.0, sample.weights)
        self.score = self._score(sample.weights)
        self._bandwidth = bandwidth or max(2.34 * self.score.std() * len(self.score) ** -0.2, 1e-6)
        self._sides = [self.treated, ~self.treated][: 1 + (target == "all")]
        self._known: dict[bool, tuple[Pool, Pool, csr_array]] = {}
        self._kept = self._overlap(name, trim)

    def _overlap(self, name: str, trim: bool) -> BoolArray:
        """The rows that stay in. The others neither have an effect averaged nor serve as matches."""
        score, notices = self.score, self._sample.notices
        target, lacking = np.any(self._sides, axis=0), np.zeros(len(score), dtype=bool)
        for side in self._sides:
            lacking |= side & ((score > score[~side].max() + 1e-12) | (score < score[~side].min() - 1e-12))
        self.off_support = lacking
        alone = target & (np.where(self.treated, 1 - score, score) < _CERTAIN) & (not self._score.regression.converged)
        if self.method == "exact":
            self._cells = Pool(self.design)
            alone = np.any(
                [side & (self._cells.total(~side * 1.0) == 0)[self._cells.of_row] for side in self._sides], axis=0
            )
        elif self.method == "kernel":
            present = 1.0 - (lacking & trim)
            alone |= np.any([side & (self._window(score, ~side * present) < 1e-9) for side in self._sides], axis=0)
        dropped = alone | (lacking & trim)
        if any(not (side & ~dropped).any() for side in self._sides):
            raise EstimationError(
                f"no overlap: the covariates tell the groups of {name!r} apart, so no row has a match"
            )
        if dropped.any():
            notices.add(
                f"no overlap for {counted(int(dropped.sum()), 'row')}; the effect is that of the others",
                DroppedRowsWarning,
            )
        elif lacking.sum() > 0.05 * target.sum() and self.method != "exact":
            notices.add(
                f"{counted(int(lacking.sum()), 'row')} lie beyond the other group's range of scores; consider `trim`"
            )
        return ~dropped

    def signed(self, weights: FloatArray) -> FloatArray:
        score = self._score(weights) if self.method in ("kernel", "ipw") else self.score
        weights, total = weights * self._kept, np.zeros(len(weights))
        for side in self._sides:
            offered = weights * ~side
            asking = weights * side * self._has_match(offered, score)
            total += asking + offered * self._demand(asking, offered, side, score)
        sums = np.where(self.treated, total[self.treated].sum(), -total[~self.treated].sum())
        if not sums.all():
            raise EstimationError("a group has no weight")
        return total / sums

    def _has_match(self, offered: FloatArray, score: FloatArray) -> BoolArray:
        """A resample can empty a cell or a window. Its rows are then left out, as they would be in the sample."""
        if self.method == "exact":
            return self._cells.total(offered)[self._cells.of_row] > 1e-9
        return self._window(score, offered) > 1e-9 if self.method == "kernel" else self._kept

    def _demand(self, asking: FloatArray, offered: FloatArray, side: BoolArray, score: FloatArray) -> FloatArray:
        """How much each row of the other group stands in for the asking rows, per unit of its own weight."""
        if self.method == "ipw":
            chance = score if side is self.treated else 1 - score
            return np.where(offered > 0, chance / np.maximum(1 - chance, 1e-300), 0)
        if self.method == "exact":
            return _ratio(self._cells.total(asking), self._cells.total(offered))[self._cells.of_row]
        if self.method == "kernel":
            return self._window(score, _ratio(asking, self._window(score, offered)))
        demand = np.zeros(len(side))
        demand[~side & self._kept] = self._matches(side, asking, offered, 1)
        return demand

    def _window(self, score: FloatArray, values: FloatArray) -> FloatArray:
        """Epanechnikov-weighted sums around each score, from running sums over the sorted scores."""
        order = score.argsort()
        x = (score[order] - score.mean()) / self._bandwidth
        running = np.pad(np.cumsum(values[order] * np.vander(x, 3, increasing=True).T, axis=1), ((0, 0), (1, 0)))
        moments = running[:, x.searchsorted(x + 1)] - running[:, x.searchsorted(x - 1, side="right")]
        sums = np.empty(len(x))
        sums[order] = ((1 - x * x) * moments[0] + 2 * x * moments[1] - moments[2]).clip(0)
        return sums

    def _points(self) -> FloatArray:
        if self.method == "propensity" or self.design.shape[1] == 1:
            return self.score[:, None]
        return self.design[:, 1:] / self.design[:, 1:].std(axis=0, ddof=1)

    def _pools(self, side: BoolArray) -> tuple[Pool, Pool, csr_array]:
        if (key := side is self.treated) not in self._known:
            asking, pool = Pool(self._points()[side]), Pool(self._points()[~side & self._kept])
            self._known[key] = asking, pool, pool.nearest(asking.points, self._neighbours)
        return self._known[key]

    def _matches(self, side: BoolArray, asking: FloatArray, offered: FloatArray, power: int) -> FloatArray:
        own, pool, matched = self._pools(side)
        shares = own.total(asking[side] ** power) / (matched @ pool.total(offered[~side & self._kept])) ** power
        return (shares @ matched)[pool.of_row]

    def abadie_imbens_error(self, outcome: FloatArray) -> float:
        """Of the population effect, with conditional variances from matching within each group (2006, Theorem 7)."""
        weights = self._sample.weights
        own = weights * self._kept * np.any(self._sides, axis=0)
        effect, variance = self.signed(weights) @ outcome, 0.0
        for side in self._sides:
            (asking, pool, matched), others = self._pools(side), ~side & self._kept
            imputed = matched @ pool.total((weights * outcome)[others]) / (matched @ pool.total(weights[others]))
            gaps = (outcome[side] - imputed[asking.of_row]) * (1 if side is self.treated else -1)
            used, squares = (weights[others] ** power * self._matches(side, own, weights, power) for power in (1, 2))
            variance += np.sum((own[side] * (gaps - effect)) ** 2)
            variance += (used**2 + 2 * own[others] * used - squares) @ pool.residuals(outcome[others], 1) ** 2
        return float(np.sqrt(variance) / own.sum())

    def diagnostics(self) -> dict[str, pd.DataFrame]:
        weights, treated, values = self._sample.weights, self.treated, self.design[:, 1:]
        raw = np.where(treated, weights / weights[treated].sum(), -weights / weights[~treated].sum())
        spread = np.sqrt((values[treated].var(axis=0, ddof=1) + values[~treated].var(axis=0, ddof=1)) / 2)
        balance = {
            "term": self.names[1:],
            "before": raw @ values / spread,
            "after": self.signed(weights) @ values / spread,
        }
        edges = np.linspace(0, 1, 21)
        counts = {
            name: np.histogram(self.score[rows], edges)[0]
            for name, rows in (("treated", treated), ("untreated", ~treated))
        }
        support = {
            "score": edges[:-1] + 0.025,
            **counts,
            "off_support": np.histogram(self.score[self.off_support], edges)[0],
        }
        return {"balance": pd.DataFrame(balance), "support": pd.DataFrame(support)}


def _ratio(top: FloatArray, bottom: FloatArray) -> FloatArray:
    return top / np.where(bottom > 1e-9, bottom, np.inf)

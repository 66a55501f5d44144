"""The weighted log-likelihood of a distributional regression, and its maximum."""

from collections.abc import Sequence
from itertools import pairwise
from typing import cast

import numpy as np
from scipy.linalg import block_diag, lapack

from replic.core.arrays import BoolArray, FloatArray, IntArray
from replic.core.jet import Jet
from replic.core.newton import Evaluation, Optimum, maximise
from replic.gamlss.families.base import Family
from replic.gamlss.links import LINKS

_ROWS_AT_ONCE = 8_192
# No step may move a log or logit predictor by more than this, as a root mean square over the rows.
_MAX_MOVE = 1.0


class Likelihood:
    """Works in an orthogonal basis of each design, so that the scale of the user's columns does not matter.

    A *point* holds the coordinates in those bases; ``to_coefficients`` maps it to the designs' own columns.
    """

    def __init__(
        self, family: Family, links: Sequence[str], designs: Sequence[FloatArray], free: Sequence[BoolArray]
    ) -> None:
        """Only the ``free`` columns of each design are rotated, so that the others keep their diagonal penalties."""
        self.family, self.links = family, [LINKS[name] for name in links]
        self._default_links = list(links) == list(family.links.values())
        edges = np.cumsum([0, *(design.shape[1] for design in designs)])
        self.blocks = [slice(*ends) for ends in pairwise(edges)]
        self._upper = ~np.tri(edges[-1], k=-1, dtype=bool)
        # Parameters with one formula share one basis.
        self._owner = [next(k for k, other in enumerate(designs) if other is design) for design in designs]
        inverses = {k: np.eye(len(free[k])) for k in set(self._owner)}
        for k, inverse in inverses.items():
            own = designs[k] if free[k].all() else designs[k][:, free[k]]
            inverse[np.ix_(free[k], free[k])] = np.linalg.inv(np.linalg.qr(own, mode="r")) * len(own) ** 0.5
        self._free = np.concatenate(free)
        self._bases = {k: inverse.T @ designs[k].T for k, inverse in inverses.items()}
        self.to_coefficients: FloatArray = block_diag(*(inverses[k] for k in self._owner))

    def start(self, y: FloatArray) -> FloatArray:
        """The family's rough values, regressed on each design; as constants if that gives no finite likelihood."""
        with np.errstate(all="ignore"):
            rough = self.family.start(y)
            for values in (rough, [np.mean(value) for value in rough]):
                targets = [
                    np.broadcast_to(link.predictor(v), y.shape) for link, v in zip(self.links, values, strict=True)
                ]
                point = np.concatenate([self._bases[k] @ t / len(y) for k, t in zip(self._owner, targets, strict=True)])
                point *= self._free
                if np.isfinite(self.evaluate(point, y, np.ones(len(y)))[0]):
                    break
        return point

    def fit(
        self,
        y: FloatArray,
        weights: FloatArray,
        start: FloatArray,
        max_steps: int,
        penalty: FloatArray | None = None,
        at_start: Jet | None = None,
    ) -> Optimum:
        """``at_start`` gives the ``derivatives`` there, which all reweightings of one outcome share."""
        bases, rows = self._bases, np.flatnonzero(weights)
        if len(rows) < len(y):
            bases, y, weights = {k: basis.take(rows, axis=1) for k, basis in bases.items()}, y[rows], weights[rows]

        def penalised(point: FloatArray) -> Evaluation:
            known = (at_start, rows) if at_start is not None and point is start else None
            value, gradient, information = self.evaluate(point, y, weights, bases, known)
            if penalty is None:
                return value, gradient, information
            return value - float(penalty @ point**2) / 2, gradient - penalty * point, information + np.diag(penalty)

        return maximise(penalised, start, max_steps, self._safe_share)

    def derivatives(self, point: FloatArray, y: FloatArray) -> Jet:
        """Of each row's log density, in its predictors."""
        with np.errstate(all="ignore"):
            return self._differentiate(point, y, [self._bases[k] for k in self._owner])

    def evaluate(
        self,
        point: FloatArray,
        y: FloatArray,
        weights: FloatArray,
        bases: dict[int, FloatArray] | None = None,
        known: tuple[Jet, IntArray] | None = None,
    ) -> Evaluation:
        value, gradient, information = 0.0, np.zeros(len(point)), np.zeros((len(point), len(point)))
        with np.errstate(all="ignore"):
            for start in range(0, len(y), _ROWS_AT_ONCE):
                rows = slice(start, start + _ROWS_AT_ONCE)
                columns, own = [(bases or self._bases)[k][:, rows] for k in self._owner], weights[rows]
                jet = known[0].take(known[1][rows]) if known else self._differentiate(point, y[rows], columns)
                value += own @ jet.value
                for k, slope in jet.first.items():
                    gradient[self.blocks[k]] += columns[k] @ (own * slope)
                for (k, m), curvature in jet.second.items():
                    information[self.blocks[k], self.blocks[m]] -= columns[k] @ (columns[m] * (own * curvature)).T
        return float(value), gradient, np.where(self._upper, information, information.T)

    def score_sums(self, point: FloatArray, y: FloatArray, weights: FloatArray, clusters: IntArray) -> FloatArray:
        """The gradient's part from each cluster."""
        sums = np.zeros((int(clusters.max()) + 1, len(point)))
        for start in range(0, len(y), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            columns = [self._bases[k][:, rows] for k in self._owner]
            with np.errstate(all="ignore"):
                slopes = self._differentiate(point, y[rows], columns).first
            scores = np.vstack([column * (weights[rows] * slopes[k]) for k, column in enumerate(columns)])
            np.add.at(sums, clusters[rows], scores.T)
        return sums

    def spans(self, weights: FloatArray) -> bool:
        """Whether the rows with weight still identify every coefficient."""
        for k, basis in self._bases.items():
            free = basis if (kept := self._free[self.blocks[k]]).all() else basis[kept]
            if lapack.dpotrf((free * weights) @ free.T - 1e-10 * len(weights) * np.eye(len(free)))[1]:
                return False
        return True

    def largest_moves(self, step: FloatArray) -> list[float]:
        """How far a step moves each parameter's predictor at most; 0 for a predictor in the outcome's unit."""
        parts = zip(self.blocks, self._owner, self.links, strict=True)
        return [float(np.abs(step[block] @ self._bases[k]).max()) * link.unit_free for block, k, link in parts]

    def out_of_range(self, theta: Sequence[FloatArray]) -> BoolArray:
        """Where the parameters are those of no distribution, as links other than the family's own allow."""
        bounds = [LINKS[name].bounds for name in self.family.links.values()]
        return np.any(
            [(value < low) | (value > high) for value, (low, high) in zip(theta, bounds, strict=True)], axis=0
        )

    def _differentiate(self, point: FloatArray, y: FloatArray, columns: list[FloatArray]) -> Jet:
        predictors = np.array([point[block] @ basis for block, basis in zip(self.blocks, columns, strict=True)])
        if self._default_links and (jet := self.family.derivatives(y, predictors)) is not None:
            return jet
        theta = [link.parameter(Jet.variable(predictors[k], k)) for k, link in enumerate(self.links)]
        jet = self.family.log_density(y, theta)
        # A density's formula can be finite for a probability above 1, or a negative scale.
        if not self._default_links and self.out_of_range([each.value for each in theta]).any():
            jet.value = jet.value * np.nan
        return cast(Jet, jet)

    def _safe_share(self, step: FloatArray) -> float:
        step = step * self._free
        moves = [
            step[block] @ step[block] for block, link in zip(self.blocks, self.links, strict=True) if link.unit_free
        ]
        return _MAX_MOVE / max(_MAX_MOVE, float(max(moves, default=0)) ** 0.5)

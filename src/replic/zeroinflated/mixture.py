"""The zero-inflated regression on arrays (Cardot and Musolesi, section 2).

The outcome is zero, or with probability pi(z'beta) it is x'theta plus noise. The criterion splits in two: least
squares on the non-zero rows gives theta (equation 5), and a binary regression gives beta.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag

from replic.core.arrays import BoolArray, FloatArray, IntArray
from replic.core.errors import EstimationError, Notices, counted
from replic.core.least_squares import LeastSquares
from replic.core.links import Link
from replic.core.sandwich import cluster_sums
from replic.data.identification import identified_columns
from replic.zeroinflated.aliases import determines, null_space
from replic.zeroinflated.change import ChangeModel


@dataclass(frozen=True)
class Regressors:
    """The rows at which the model is fitted or evaluated."""

    continuous: FloatArray
    change: FloatArray
    group: IntArray
    """Which change model each row belongs to: all 0, unless there is one per period."""


@dataclass(frozen=True)
class Sample:
    outcome: FloatArray
    changed: BoolArray
    regressors: Regressors
    continuous_names: tuple[str, ...]
    change_names: tuple[str, ...]
    group_names: tuple[str, ...]
    weights: FloatArray
    clusters: IntArray


class _Linear:
    """Least squares on some rows, with zeros in place of the coefficients that those rows do not identify."""

    def __init__(self, sample: Sample, rows: IntArray, label: str, notices: Notices) -> None:
        design = sample.regressors.continuous[rows]
        self.rows, self.size = rows, design.shape[1]
        self.identified = self.columns = identified_columns(design, sample.continuous_names, label, notices)
        if not self.columns.any():
            raise EstimationError(f"the {label} has no regressor that varies")
        if len(rows) <= self.columns.sum():
            raise EstimationError(
                f"the {label} has {counted(len(rows), 'row')} for {counted(self.size, 'coefficient')}"
            )
        self.regression = LeastSquares(design[:, self.columns], sample.outcome[rows])
        self.null = null_space(design, self.columns)

    def fit(self, weights: FloatArray) -> FloatArray:
        values = np.zeros((len(weights), self.size))
        own = weights if len(self.rows) == weights.shape[1] else weights.take(self.rows, axis=1)
        values[:, self.columns] = self.regression.fit(own)
        return values


class Mixture:
    """The naive, subset and change models of one sample. A parameter vector holds them in that order."""

    def __init__(self, sample: Sample, link: Link, notices: Notices) -> None:
        self.sample, self.link = sample, link
        regressors, weights = sample.regressors, sample.weights
        self._naive = _Linear(sample, np.arange(len(weights)), "naive model", notices)
        self._subset = _Linear(sample, np.flatnonzero(sample.changed), "subset model", notices)
        self._changes = [
            ChangeModel(
                regressors.change,
                sample.change_names,
                sample.changed,
                weights,
                np.flatnonzero(regressors.group == group),
                link,
                f"change model {name}".strip(),
                notices,
            )
            for group, name in enumerate(sample.group_names)
        ]
        linear = [model.fit(weights[None])[0] for model in (self._naive, self._subset)]
        self.estimate = np.concatenate([*linear, *(model.coefficients for model in self._changes)])
        self._models: list[_Linear | ChangeModel] = [self._naive, self._subset, *self._changes]
        self.identified = np.concatenate([model.identified for model in self._models])

    def refit(self, replicates: FloatArray) -> FloatArray:
        """Parameters for each bootstrap replicate, followed by 1 where a change model is separated in it."""
        weights = replicates * self.sample.weights
        changes, separated = zip(*(model.fit(weights) for model in self._changes), strict=True)
        return np.column_stack([self._naive.fit(weights), self._subset.fit(weights), *changes, np.any(separated, 0)])

    def split(self, parameters: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The naive (B, k), subset (B, k) and change (B, groups, m) coefficients."""
        size = self._naive.size
        change = parameters[:, 2 * size : len(self.estimate)].reshape(len(parameters), len(self._changes), -1)
        return parameters[:, :size], parameters[:, size : 2 * size], change

    def index(self, parameters: FloatArray, at: Regressors) -> FloatArray:
        """The index of the change model, (B, rows)."""
        change = self.split(parameters)[2]
        if len(self._changes) == 1:
            return self._changes[0].index(change[:, 0], at.change)
        index = np.empty((len(parameters), len(at.group)))
        for group, model in enumerate(self._changes):
            index[:, at.group == group] = model.index(change[:, group], at.change[at.group == group])
        return index

    def determines(self, continuous: FloatArray | None, change: FloatArray) -> bool:
        """Whether the sample determines how these slopes of the designs move the subset and change models."""
        subset = continuous is None or determines(continuous, self._subset.identified, self._subset.null)
        return subset and all(model.determines(change) for model in self._changes)

    def robust_covariance(self, small_sample: str) -> FloatArray:
        """The joint covariance of all parameters, robust to heteroskedasticity and to correlation in clusters."""
        clusters = self.sample.clusters
        count = int(clusters.max()) + 1
        sums = [np.zeros((count, model.size)) for model in self._models]
        for block, model in zip(sums, self._models, strict=True):
            if isinstance(model, _Linear):
                influence = model.regression.influence(*self._linear_fit(model))
            elif model.regression is not None:
                influence = model.regression.influence()
            else:
                continue
            correct_rows = isinstance(model, _Linear) or small_sample == "statsmodels"
            block[:, model.columns] = cluster_sums(influence, clusters[model.rows], count, correct_rows)
        joint = np.hstack(sums)
        return joint.T @ joint

    def classical_covariance(self) -> FloatArray:
        """Equations 6 and 8: constant variance, independent rows, and so no covariance between theta and beta."""
        blocks = [np.zeros((model.size, model.size)) for model in self._models]
        for block, model in zip(blocks, self._models, strict=True):
            kept = np.ix_(model.columns, model.columns)
            if isinstance(model, _Linear):
                block[kept] = model.regression.classical_covariance(*self._linear_fit(model))
            elif model.regression is not None:
                block[kept] = model.regression.classical_covariance()
        return block_diag(*blocks)

    def _linear_fit(self, model: _Linear) -> tuple[FloatArray, FloatArray]:
        weights = self.sample.weights[model.rows]
        return model.regression.fit(weights[None])[0], weights

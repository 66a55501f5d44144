"""An additive predictor fitted to one outcome."""

import numpy as np
import pandas as pd
from scipy import sparse, special
from scipy.linalg import block_diag

from replic.additive.structure import Block, Rows, Structure
from replic.core.arrays import BoolArray, FloatArray, IntArray
from replic.core.errors import ConvergenceWarning, DroppedTermWarning, EstimationError, Notices, counted, listing
from replic.core.linalg import independent_columns
from replic.core.links import Link
from replic.data.identification import identified_columns
from replic.smooth.design import BlockDesign, Part
from replic.smooth.inference import Posterior
from replic.smooth.penalised import PenalisedRegression
from replic.smooth.reml import SingularError


class Predictor:
    """Turns coefficients into values. Each smooth is centred on the fitted rows of its level. It holds no data."""

    def __init__(self, structure: Structure, rows: Rows, weights: FloatArray) -> None:
        self.structure, self._means = structure, np.zeros(structure.size)
        for block in structure.blocks:
            own = weights * (rows.levels[block.smooth] == block.level)
            if structure.smooths[block.smooth].centred and own.any():
                self._means[block.columns] = own @ rows.bases[block.smooth] / own.sum()

    def __call__(self, coefficients: FloatArray, rows: Rows) -> FloatArray:
        """(..., rows) from coefficients (..., size)."""
        values = coefficients[..., : rows.parametric.shape[1]] @ rows.parametric.T
        for block in self.structure.blocks:
            if (active := rows.levels[block.smooth] == block.level).any():
                own = coefficients[..., block.columns]
                values += active * (own @ rows.bases[block.smooth].T - (own @ self._means[block.columns])[..., None])
        return values

    def centred(self, block: Block, basis: FloatArray) -> FloatArray:
        return basis - self._means[block.columns]

    def matrix(self, rows: Rows, chosen: IntArray | slice, blocks: list[Block] | None = None) -> FloatArray:
        """The design of the chosen rows, with all blocks or with some."""
        blocks = self.structure.blocks if blocks is None else blocks
        parts = [rows.parametric[chosen], *(rows.bases[block.smooth][chosen] for block in blocks)]
        matrix, ends = np.hstack(parts), np.cumsum([part.shape[1] for part in parts])
        matrix -= self._means[np.r_[(slice(ends[0]), *(block.columns for block in blocks))]]
        for block, start, end in zip(blocks, ends, ends[1:], strict=False):
            matrix[rows.levels[block.smooth][chosen] != block.level, start:end] = 0
        return matrix

    def columns(self, rows: Rows, chosen: IntArray, wanted: BoolArray) -> FloatArray:
        """A few columns of the design, without building the others."""
        parts = [rows.parametric[:, wanted[: rows.parametric.shape[1]]][chosen]]
        for block in self.structure.blocks:
            own, active = wanted[block.columns], rows.levels[block.smooth][chosen] == block.level
            parts.append((rows.bases[block.smooth][:, own][chosen] - self._means[block.columns][own]) * active[:, None])
        return np.hstack(parts)

    def gradient(self, rows: Rows, values: FloatArray) -> FloatArray:
        """X'v."""
        parts = [values @ rows.parametric]
        for block in self.structure.blocks:
            own = values * (rows.levels[block.smooth] == block.level)
            parts.append(own @ rows.bases[block.smooth] - own.sum() * self._means[block.columns])
        return np.concatenate(parts)


class AdditiveModel:
    """The fit to the ``used`` rows. Coefficients that those do not identify are zero."""

    def __init__(
        self,
        structure: Structure,
        rows: Rows,
        outcome: FloatArray,
        used: BoolArray,
        weights: FloatArray,
        link: Link | None,
        label: str,
        notices: Notices,
    ) -> None:
        self.structure, self._weights = structure, weights * used
        self.predictor = Predictor(structure, rows, self._weights)
        chosen = np.flatnonzero(used)
        self.identified = self._identify(rows, chosen, label, notices)
        linear = self.identified[: rows.parametric.shape[1]]
        # An orthonormal parametric part keeps the cross-products well conditioned whatever the user's units.
        self._whitening = np.linalg.inv(np.linalg.qr(rows.parametric[chosen][:, linear], mode="r")) * len(chosen) ** 0.5
        self._to_coefficients = np.zeros((structure.size, self.identified.sum()))
        self._to_coefficients[self.identified] = block_diag(
            self._whitening, np.eye(self.identified[len(linear) :].sum())
        )
        penalties = structure.penalties[:, self.identified]
        try:
            self._regression = PenalisedRegression(
                self._design(rows, chosen), outcome, penalties[penalties.any(axis=1)], link, self._weights
            )
        except SingularError:
            raise EstimationError(f"the {label} has no unique estimate; drop a term, or lower k") from None
        fit = self._regression.full
        self.posterior, self.converged, self.deviance = Posterior(fit.solution), fit.converged, fit.solution.deviance
        self.coefficients = self._to_coefficients @ fit.solution.coefficients
        self.covariance = self._mapped(self.posterior.covariance)
        if not fit.converged:
            notices.add(f"the {label} did not converge; drop a term, or lower k", ConvergenceWarning)
        elif link is not None and np.abs(self._regression.design.times(fit.solution.step)).max() > 0.05:
            self.converged = False
            variances = np.where(self.identified, np.diag(self.covariance), 0)[: len(linear)] * rows.parametric[
                chosen
            ].var(axis=0)
            culprits = listing(np.array(structure.design.names)[variances > 100]) or "a smooth term"
            notices.add(
                f"separation in the {label}: {culprits} predicts some rows perfectly, so their probabilities are 0 or "
                f"1",
                ConvergenceWarning,
            )

    def _identify(self, rows: Rows, chosen: IntArray, label: str, notices: Notices) -> BoolArray:
        """The penalties identify what they touch; the other columns must be independent."""
        structure, linear = self.structure, rows.parametric.shape[1]
        free, identified = np.count_nonzero(structure.penalties, axis=0) == 0, np.ones(structure.size, dtype=bool)
        if len(chosen) <= free.sum():
            raise EstimationError(f"the {label} has {counted(len(chosen), 'row')} for {free.sum()} free coefficients")
        identified[:linear] = identified_columns(rows.parametric[chosen], structure.design.names, label, notices)
        if structure.blocks:
            identified[free] = independent_columns(self.predictor.columns(rows, chosen, free))
        for block in structure.blocks:
            if not (rows.levels[block.smooth][chosen] == block.level).any():
                identified[block.columns] = False
            elif not identified[block.columns].all():
                notices.add(
                    f"part of {block.label} repeats another term of the {label}, and is left to that",
                    DroppedTermWarning,
                )
        return identified

    def _design(self, rows: Rows, chosen: IntArray) -> BlockDesign:
        position, linear, parts = self.identified.cumsum() - 1, rows.parametric.shape[1], []
        pattern = np.zeros(len(chosen), dtype=np.intp)
        for smooth, levels in zip(self.structure.smooths, rows.levels, strict=True):
            if smooth.factor:
                pattern = pd.factorize(pattern * (len(smooth.levels) + 1) + levels[chosen] + 1)[0]
        for code in np.unique(pattern):
            own = chosen[pattern == code]
            blocks = [block for block in self.structure.blocks if rows.levels[block.smooth][own[0]] == block.level]
            columns = np.r_[(slice(linear), *(block.columns for block in blocks))]
            matrix = self.predictor.matrix(rows, own, blocks)
            if not self.identified[columns].all():
                matrix = matrix.compress(self.identified[columns], axis=1)
            matrix[:, : len(self._whitening)] @= self._whitening
            parts.append(Part(own, position[columns[self.identified[columns]]], matrix))
        return BlockDesign(parts, int(self.identified.sum()))

    def _mapped(self, covariance: FloatArray) -> FloatArray:
        return self._to_coefficients @ covariance @ self._to_coefficients.T

    def refit(self, counts: FloatArray, reselect: bool = True) -> FloatArray:
        """The coefficients for one bootstrap replicate; NaN if it has none."""
        try:
            fit = self._regression.refit(self._weights * counts, reselect)
        except SingularError:
            return np.full(self.structure.size, np.nan)
        return self._to_coefficients @ fit.solution.coefficients * (1 if fit.converged else np.nan)

    def influence(self, clusters: IntArray) -> FloatArray:
        """Each cluster's first-order contribution to the coefficients' error."""
        design, sensitivity = self._regression.design, self.posterior.inverse @ self._to_coefficients.T
        total = np.zeros((int(clusters.max()) + 1, self.structure.size))
        for part, scores in design.split(self._regression.scores(self._weights)):
            present, position = np.unique(clusters[part.rows], return_inverse=True)
            sums = sparse.csr_array((scores, (position, np.arange(len(scores))))) @ part.matrix
            total[present] += sums @ sensitivity[part.columns]
        return total

    def bias_variance(self) -> FloatArray:
        return self._mapped(self.posterior.bias_variance())

    def parametric_table(self) -> pd.DataFrame:
        names = self.structure.design.names
        estimate = np.where(self.identified, self.coefficients, np.nan)[: len(names)]
        error = np.sqrt(np.where(self.identified, np.diag(self.covariance), np.nan))[: len(names)]
        with np.errstate(divide="ignore", invalid="ignore"):
            p_value = 2 * special.stdtr(self.posterior.residual_freedom, -np.abs(estimate / error))
        return pd.DataFrame({"term": names, "estimate": estimate, "std_error": error, "p_value": p_value})

    def smooth_table(self) -> pd.DataFrame:
        position, rows = self.identified.cumsum() - 1, []
        for block in self.structure.blocks:
            columns = position[block.columns][self.identified[block.columns]]
            test = self.posterior.test(columns) if len(columns) else (np.nan,) * 3
            rows.append((block.label, self.posterior.edf[columns].sum(), *test))
        return pd.DataFrame(rows, columns=["term", "edf", "statistic", "rank", "p_value"])

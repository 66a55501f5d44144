"""Regression discontinuity, sharp and fuzzy (Llull, sections VI and VIII.C)."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Unpack

import numpy as np
import pandas as pd

from replic.bootstrap.intervals import normal_intervals
from replic.core.arrays import FloatArray
from replic.core.errors import EstimationError, InputError, require_choice
from replic.core.linalg import independent_columns
from replic.data.columns import numeric
from replic.designs import local
from replic.designs.compliers import ComplierCdfs
from replic.designs.instruments import first_stage
from replic.designs.linear import Linear
from replic.designs.neighbours import Pool
from replic.designs.result import DesignResult
from replic.designs.sample import Inference, Sample, curve_labels, quantile_levels

_BINS = 20


class Cutoff:
    """The running variable less the cutoff. Rows at the cutoff count as above it."""

    def __init__(
        self, sample: Sample, running: str, cutoff: float, treatment: str | None, bandwidth: float | None, kernel: str
    ) -> None:
        require_choice("kernel", kernel, local.KERNELS)
        self.sample, self.kernel, self.x = sample, kernel, numeric(sample.rows, running) - cutoff
        if not self.x.min() < 0 <= self.x.max():
            raise InputError(
                f"the cutoff {cutoff:g} is outside {running!r}, which runs from {self.x.min() + cutoff:g} to "
                f"{self.x.max() + cutoff:g}"
            )
        if bandwidth is not None and not bandwidth > 0:
            raise InputError(f"the bandwidth must be positive, not {bandwidth!r}")
        self.above, self.is_fuzzy = (self.x >= 0).astype(float), treatment is not None
        self.dose = sample.dose(treatment) if treatment else self.above
        self.bandwidth = bandwidth or local.optimal_bandwidth(self.x, sample.y, sample.weights, kernel)
        self.scale = min(self.bandwidth, np.abs(self.x).max())
        self.near = local.kernel_weights(self.x, self.bandwidth, kernel)

    def facts(self) -> pd.DataFrame:
        counts = {
            name: int(((self.near > 0) & (self.above == side)).sum()) for side, name in enumerate(("below", "above"))
        }
        if (distinct := len(np.unique(self.x[self.near > 0]))) < 10:
            self.sample.notices.add(f"only {distinct} distinct values of the running variable are within the bandwidth")
        return pd.DataFrame([{"bandwidth": self.bandwidth, **counts}])

    def strength(self, order: int) -> dict[str, pd.DataFrame]:
        if not self.is_fuzzy:
            return {}
        lever = local.jump_lever(self.x, self.near * self.sample.weights, order)
        if abs(jump := lever @ self.dose) <= 1e-9 * self.dose.std():
            raise EstimationError("the treatment does not jump at the cutoff")
        error = self.error(lever, self.dose, self.near, order)
        if (strength := (jump / error) ** 2 if error else np.inf) < 10:
            self.sample.notices.add(
                f"weak discontinuity: the first-stage F is {strength:.2f}, so intervals are unreliable"
            )
        return {
            "first_stage": pd.DataFrame(
                [{"term": "jump", "estimate": jump, "std_error": error, "f_statistic": strength}]
            )
        }

    def error(self, lever: FloatArray, values: FloatArray, window: FloatArray, order: int) -> float:
        """From the gaps to each row's three nearest neighbours; with clusters, from the polynomials' residuals."""
        residuals, clusters = np.zeros(len(values)), self.sample.clusters
        for rows in ((window > 0) & (self.above == side) for side in (0, 1)):
            if self.sample.cluster:
                powers = np.vander(self.x[rows] / self.scale, order + 1)
                residuals[rows] = Linear(powers, values[rows]).residuals((window * self.sample.weights)[rows])
            else:
                residuals[rows] = Pool(self.x[rows, None]).residuals(values[rows], 3)
        groups = len(np.unique(clusters[window > 0]))
        factor = groups / max(groups - 1, 1) if self.sample.cluster else 1
        return float(np.sqrt(factor) * np.linalg.norm(np.bincount(clusters, lever * residuals)))

    def adjusted(self, controls: FloatArray, weights: FloatArray, order: int) -> list[FloatArray]:
        """The outcome and the dose, less what the covariates explain of them near the cutoff."""
        if not controls.size:
            return [self.sample.y, self.dose]
        powers, rows = np.vander(self.x / self.scale, order + 1), weights > 0
        design = np.hstack([powers, powers * self.above[:, None], controls])[rows]
        kept = independent_columns(design)
        used = kept[-controls.shape[1] :]
        fits = (
            Linear(design[:, kept], values[rows]).fit(weights[rows])[kept.sum() - used.sum() :]
            for values in (self.sample.y, self.dose)
        )
        return [values - controls[:, used] @ fit for values, fit in zip((self.sample.y, self.dose), fits, strict=True)]

    def bins(self, cutoff: float, order: int) -> pd.DataFrame:
        """Means in bins of equal count on each side, and the fitted polynomial where it applies."""
        weights, tables = self.sample.weights, []
        for above in (False, True):
            rows = self.above == above
            edges = np.quantile(self.x[rows], np.linspace(0, 1, _BINS + 1)[1:-1])
            sums = pd.DataFrame({"running": self.x * weights, "outcome": self.sample.y * weights, "weight": weights})[
                rows
            ]
            sums = sums.groupby(edges.searchsorted(self.x[rows])).sum()
            grid = np.linspace(0, min(self.bandwidth, np.abs(self.x[rows]).max()), 30) * (1 if above else -1)
            line = sum(
                grid**k * (local.side_lever(self.x, self.near * weights, above, order, k) @ self.sample.y)
                for k in range(order + 1)
            )
            tables.append(sums[["running", "outcome"]].div(sums["weight"], axis=0).assign(kind="bin", above=above))
            tables.append(pd.DataFrame({"running": grid, "outcome": line, "kind": "fit", "above": above}))
        table = pd.concat(tables, ignore_index=True)
        return table.assign(running=table["running"] + cutoff)


def regression_discontinuity(
    data: pd.DataFrame,
    *,
    outcome: str,
    running: str,
    cutoff: float = 0.0,
    treatment: str | None = None,
    covariates: str = "",
    method: str = "local_linear",
    bandwidth: float | None = None,
    bias_bandwidth: float | None = None,
    kernel: str = "triangular",
    order: int = 3,
    **options: Unpack[Inference],
) -> DesignResult:
    """The jump in the outcome at the cutoff; with a ``treatment`` (a fuzzy design), over the jump in that.

    Args:
        method: ``"local_linear"``, which also gives the bias-corrected ``robust`` row; the local ``"wald"`` ratio of
            means; or a ``"control_function"``, a polynomial of that ``order`` on all rows.
        bandwidth: by default that of Imbens and Kalyanaraman, narrowed for ``"wald"``; ``bias_bandwidth``, by
            default the same, is that of the bias correction.
    """
    require_choice("method", method, ("local_linear", "wald", "control_function"))
    require_choice("kernel", kernel, local.KERNELS)
    if bias_bandwidth is not None and not bias_bandwidth > 0:
        raise InputError(f"the bias bandwidth must be positive, not {bias_bandwidth!r}")
    sample = Sample(data, [outcome, running, treatment], [covariates], options, 0)
    is_global, degree = method == "control_function", int(method == "local_linear")
    reach = np.ptp(numeric(sample.rows, running)) if is_global and not bandwidth else bandwidth
    cut = Cutoff(sample, running, cutoff, treatment, reach, kernel if degree else "uniform")
    if method == "wald" and not bandwidth:
        narrower = local.wald_bandwidth(cut.x, sample.y, sample.weights, cut.bandwidth)
        cut = Cutoff(sample, running, cutoff, treatment, narrower, "uniform")
    controls = sample.design(covariates)[0][:, 1:]
    if is_global:
        return _control_function(cut, controls, order, cutoff, running)

    def estimates(weights: FloatArray, near: FloatArray, pilot: FloatArray | None, errors: bool) -> FloatArray:
        levers = [local.jump_lever(cut.x, near * weights, degree)]
        if pilot is not None:
            levers.append(local.corrected_lever(cut.x, near * weights, pilot * weights, degree))
        y, dose = cut.adjusted(controls, near * weights, degree)
        jump = levers[0] @ dose
        linearised = (y - levers[0] @ y / jump * dose) / jump
        if not errors:
            return np.array([levers[0] @ y / jump + lever @ linearised for lever in levers])
        window = near if pilot is None else np.maximum(near, pilot)
        return np.array(
            [
                cut.error(lever, linearised, window if k or not sample.cluster else near, degree + k)
                for k, lever in enumerate(levers)
            ]
        )

    details = {"bins": cut.bins(cutoff, degree), "window": cut.facts(), **cut.strength(degree)}
    pilot = local.kernel_weights(cut.x, bias_bandwidth or cut.bandwidth, cut.kernel) if degree else None
    rows = []
    for width in cut.bandwidth * np.arange(2, 9) / 4:
        with suppress(EstimationError):
            near = local.kernel_weights(cut.x, width, cut.kernel)
            estimate, error = (estimates(sample.weights, near, None, errors) for errors in (False, True))
            found = normal_intervals(estimate, error, sample.level)
            rows.append(pd.DataFrame({"bandwidth": width, **found.columns(), "chosen": width == cut.bandwidth}))
    details["sensitivity"] = pd.concat(rows, ignore_index=True)
    return sample.result(
        f"Regression discontinuity, bandwidth {cut.bandwidth:.4g}",
        ["effect", "robust"][: 1 + degree],
        lambda weights: estimates(weights, cut.near, pilot, False),
        estimates(sample.weights, cut.near, pilot, True),
        details,
        running=running,
    )


def _control_function(cut: Cutoff, controls: FloatArray, order: int, cutoff: float, running: str) -> DesignResult:
    """Two-stage least squares with the side as the instrument, and one polynomial across the cutoff (equation 116)."""
    sample, inside = cut.sample, cut.near > 0
    if order < 0:
        raise InputError(f"the polynomial's order cannot be negative, but is {order}")
    shared = np.hstack([np.vander(cut.x / cut.scale, order + 1, increasing=True), controls])
    kept = independent_columns(np.column_stack([shared, cut.above])[inside])
    if not kept[: order + 1].all() or not kept[-1]:
        raise EstimationError(
            f"too few distinct values of {running!r} for a polynomial of order {order}, or a covariate marks the side"
        )
    shared = shared[:, kept[:-1]]
    model = Linear(np.column_stack([shared, cut.dose]), sample.y, np.column_stack([shared, cut.above]))
    details = {"window": cut.facts()}
    if cut.is_fuzzy:
        details["first_stage"] = first_stage(sample, cut.dose, shared, cut.above[:, None], ["jump"], inside)
    with suppress(EstimationError):
        details = {"bins": cut.bins(cutoff, order).query("kind == 'bin'")} | details
    errors = model.errors(sample.weights * inside, sample.clusters)[-1:]
    return sample.result(
        "Regression discontinuity", ["effect"], lambda w: model.fit(w * inside)[-1:], errors, details, running=running
    )


def discontinuity_distributions(
    data: pd.DataFrame,
    *,
    outcome: str,
    running: str,
    cutoff: float = 0.0,
    treatment: str | None = None,
    bandwidth: float | None = None,
    kernel: str = "triangular",
    taus: Sequence[float] | None = None,
    **options: Unpack[Inference],
) -> DesignResult:
    """Both potential outcomes' distributions at the cutoff (equations 144 and 146), and their quantiles' gaps."""
    sample, levels = Sample(data, [outcome, running, treatment], [], options, 499), quantile_levels(taus)
    cut = Cutoff(sample, running, cutoff, treatment, bandwidth, kernel)
    cdfs = ComplierCdfs(sample.y, sample.binary(treatment) if treatment else cut.above)
    details = {"window": cut.facts(), **cut.strength(1)}
    details["distributions"] = cdfs.table(local.jump_lever(cut.x, cut.near * sample.weights, 1))

    def statistic(weights: FloatArray) -> FloatArray:
        return cdfs.effects(local.jump_lever(cut.x, cut.near * weights, 1), levels)

    return sample.result(
        f"Quantile effects at the cutoff, bandwidth {cut.bandwidth:.4g}",
        curve_labels(levels),
        statistic,
        details=details,
    )

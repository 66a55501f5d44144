"""Randomised experiments and two-period difference-in-differences (Llull, sections III and VII)."""

from typing import Unpack

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray
from replic.core.errors import DroppedRowsWarning, InputError, counted, listing, require_choice
from replic.core.linalg import independent_columns
from replic.data.panel import require_constant_within
from replic.data.periods import read_periods
from replic.designs.linear import Linear
from replic.designs.result import DesignResult
from replic.designs.sample import Inference, Sample

_PERIOD_WORDS = ("before", "after", "pre", "post", "no", "yes", "false", "true")


def experiment(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    covariates: str = "",
    adjustment: str = "interacted",
    covariance: str = "robust",
    **options: Unpack[Inference],
) -> DesignResult:
    """The difference in means, adjusted by regression if there are covariates.

    ``adjustment="interacted"`` gives each arm its own slopes (Lin, 2013), and ``"additive"`` common ones.
    """
    require_choice("adjustment", adjustment, ("interacted", "additive"))
    sample = Sample(data, [outcome, treatment], [covariates], options, 0)
    treated, controls = sample.dose(treatment), sample.design(covariates)[0]
    centred = controls[:, 1:] - np.average(controls[:, 1:], axis=0, weights=sample.weights)
    slopes = [centred * treated[:, None]] if adjustment == "interacted" else []
    return last_coefficient(sample, "Experiment", sample.y, [controls, *slopes], treated, treatment, covariance)


def last_coefficient(
    sample: Sample,
    title: str,
    outcome: FloatArray,
    controls: list[FloatArray],
    regressor: FloatArray,
    name: str,
    covariance: str,
    details: dict[str, pd.DataFrame] | None = None,
) -> DesignResult:
    design = np.column_stack([*controls, regressor])
    kept = independent_columns(design)
    if not kept[-1]:
        raise InputError(f"{name!r} is determined by the covariates, or a covariate is constant in one of its groups")
    if covariance == "classical" and sample.cluster:
        raise InputError("classical errors do not allow for clusters; use the robust covariance")
    model = Linear(design[:, kept], outcome)
    errors = model.errors(sample.weights, sample.clusters, covariance)[-1:]
    return sample.result(title, ["effect"], lambda weights: model.fit(weights)[-1:], errors, details)


def groups_and_periods(sample: Sample, group: str, time: str) -> tuple[FloatArray, FloatArray, tuple[str, ...]]:
    """Indicators of the treated group and of the second period, and the periods' labels."""
    treated = sample.binary(group)
    try:
        periods = read_periods(sample.rows[time])
        after, labels = periods.of_row.astype(float), periods.labels
    except InputError:
        column = sample.rows[time]
        is_ordered = column.dtype == bool or (column.dtype == "category" and column.cat.ordered)
        if not is_ordered and not any(str(label).lower() in _PERIOD_WORDS for label in column.unique()):
            raise
        after = sample.binary(time)
        labels = tuple(str(column[after == period].iloc[0]) for period in (0, 1))
    if len(labels) != 2:
        raise InputError(f"{time!r} must have two periods, but has {listing(labels)}; for more, see staggered_qtt")
    if np.bincount((2 * treated + after).astype(int), minlength=4).min() < 2:
        raise InputError(f"both groups of {group!r} need at least two rows in both periods of {time!r}")
    return treated, after, labels


def difference_in_differences(
    data: pd.DataFrame,
    *,
    outcome: str,
    group: str,
    time: str,
    unit: str | None = None,
    covariates: str = "",
    **options: Unpack[Inference],
) -> DesignResult:
    """The treated group's change less the other's. With ``unit``, on the units that are seen in both periods.

    Covariates shift the level in cross sections. In a panel they shift the change, and are read in the first period.
    """
    if unit:
        options = options | {"cluster": options.get("cluster") or unit}
    sample = Sample(data, [outcome, group, time, unit], [covariates], options, 0)
    if unit:
        after = groups_and_periods(sample, group, time)[1]
        if (repeated := sample.rows.assign(**{time: after}).duplicated([unit, time])).any():
            raise InputError(
                f"a panel has one row per {unit!r} and {time!r}, but there are more for "
                f"{listing(sample.rows.loc[repeated, unit].unique())}"
            )
        require_constant_within(sample.rows, group, unit)
        if not (paired := sample.rows.groupby(unit)[time].transform("size") == 2).all():
            earlier = sample.notices
            earlier.add(f"dropped {counted(int((~paired).sum()), 'unit')} seen in one period only", DroppedRowsWarning)
            sample = Sample(sample.rows[paired], [outcome, group, time, unit], [covariates], options, 0)
            sample.notices = earlier
    treated, after, labels = groups_and_periods(sample, group, time)
    controls = sample.design(covariates)[0]
    if unit:
        first = (
            pd.Series(np.where(after == 0, np.arange(len(after)), 0))
            .groupby(sample.rows[unit].to_numpy())
            .transform("max")
        )
        controls = np.hstack([controls[first], controls[first] * after[:, None]])
    means = {"means": _cell_means(sample, treated, after, labels)}
    return last_coefficient(
        sample,
        "Difference-in-differences",
        sample.y,
        [controls, treated, after],
        treated * after,
        group,
        "robust",
        means,
    )


def _cell_means(sample: Sample, treated: FloatArray, after: FloatArray, labels: tuple[str, ...]) -> pd.DataFrame:
    """The four means, and their differences across groups and periods."""
    cells = np.eye(4)[(2 * treated + after).astype(int)]
    model, sizes = Linear(cells, sample.y), cells.sum(axis=0)
    influence = model.lever(sample.weights) * (sample.weights * model.residuals(sample.weights))[:, None]
    sums = pd.DataFrame(influence * np.sqrt(sizes / (sizes - 1))).groupby(sample.clusters).sum().to_numpy()
    signs = np.array([[1, 0], [0, 1], [-1, 1]])
    contrasts = np.kron(signs, signs)
    keys = pd.MultiIndex.from_product(
        [["comparison", "treated", "difference"], [*labels, "change"]], names=["group", "period"]
    )
    errors = np.linalg.norm(sums @ contrasts.T, axis=0)
    return keys.to_frame(index=False).assign(estimate=contrasts @ model.fit(sample.weights), std_error=errors)

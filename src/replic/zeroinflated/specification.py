"""From a data frame and formulas to the arrays of a zero-inflated regression."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from replic.core.errors import Notices
from replic.data.columns import cluster_codes, sampling_weights, select, usable_rows
from replic.data.formula import parse_model, parse_terms
from replic.data.slopes import regressor_slopes
from replic.zeroinflated.effects import Direction
from replic.zeroinflated.mixture import Regressors, Sample
from replic.zeroinflated.zeros import changed_rows


@dataclass(frozen=True)
class Specification:
    """A sample, and what it takes to speak about it in the user's terms."""

    title: str
    sample: Sample
    index: pd.Index
    """The user's label of each row of the sample."""
    cluster: str | None
    tolerance: float
    directions: dict[str, Callable[[], Direction]]
    regressors_of: Callable[[pd.DataFrame], tuple[Regressors, pd.Index]]
    period_effects: int = 0
    """How many of the leading continuous columns are period effects."""


def cross_section(
    data: pd.DataFrame,
    formula: str,
    change: str | None,
    cluster: str | None,
    weights: str | None,
    tolerance: float | None,
    notices: Notices,
) -> Specification:
    outcome, terms = parse_model(formula)
    change_terms = terms if change is None else parse_terms(change)
    used = select(data, [*outcome.columns, *terms.columns, *change_terms.columns, cluster, weights])
    used = usable_rows(used, notices, weights)
    values = outcome.values(used)
    changed, tolerance = changed_rows(values, values, tolerance, str(outcome), notices)
    continuous, binary = terms.design(used), change_terms.design(used)

    def regressors_of(new: pd.DataFrame) -> tuple[Regressors, pd.Index]:
        return Regressors(continuous.on(new), binary.on(new), np.zeros(len(new), dtype=np.intp)), new.index

    sample = Sample(
        outcome=np.where(changed, values, 0.0),
        changed=changed,
        regressors=Regressors(continuous.matrix, binary.matrix, np.zeros(len(used), dtype=np.intp)),
        continuous_names=continuous.names,
        change_names=binary.names,
        group_names=("",),
        weights=sampling_weights(used, weights),
        clusters=cluster_codes(used, cluster, notices),
    )
    directions: dict[str, Callable[[], Direction]] = {
        name: lambda slopes=slopes: Direction(*slopes())  # type: ignore[misc]
        for name, slopes in regressor_slopes([continuous, binary], used).items()
    }
    title = f"Zero-inflated regression of {outcome}"
    return Specification(title, sample, data.index[used.index], cluster, tolerance, directions, regressors_of)

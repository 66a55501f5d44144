"""Tests of stochastic dominance between the observed and the counterfactual distribution (Ciaccio, section 3)."""

import numpy as np
import pandas as pd

from replic.bootstrap.intervals import upper_tail_share
from replic.core.arrays import FloatArray
from replic.core.empirical import Distribution
from replic.qtt.aggregation import Grouping
from replic.qtt.analysis import Analysis
from replic.qtt.samples import Weighting

# At the very ends both CDFs are 0 or 1, so a supremum over the whole line could never be negative.
_LEVELS = np.linspace(0.01, 0.99, 99)


def dominance_tests(analysis: Analysis, grouping: Grouping) -> pd.DataFrame:
    pairs = analysis.mixtures(Weighting(analysis.data.weights), grouping)
    grids = [Distribution.mixture(pair, [1, 1]).quantile(_LEVELS) if pair else _LEVELS for pair in pairs]

    def curves(number: int, distribution: Distribution) -> FloatArray:
        return np.append(distribution.cdf(grids[number]), distribution.integrated_cdf(grids[number]))

    estimate, draws = analysis.contrast(grouping, curves, 2 * len(_LEVELS))
    rows = []
    for number, members in enumerate(grouping.shares(analysis.estimates[:, 0]) > 0):
        cells = [cell.pair for cell, member in zip(analysis.cells, members, strict=True) if member]
        treated, controls = (
            len(np.unique(np.concatenate([[], *(pair.samples[k].units for pair in cells)]))) for k in (1, 2)
        )
        scale = np.sqrt(treated * controls / max(treated + controls, 1))
        for order, part in enumerate((slice(len(_LEVELS)), slice(len(_LEVELS), None)), 1):
            gap, gaps = (
                scale * (values[..., number, 0, part] - values[..., number, 1, part]) for values in (estimate, draws)
            )
            rows.append({"group": number, "order": order, **_test(gap, gaps)})
    return grouping.labels.join(pd.DataFrame(rows).set_index("group")).reset_index(drop=True)


def _test(gap: FloatArray, gaps: FloatArray) -> dict[str, object]:
    """``gap`` is the treated curve less the counterfactual one; the treated dominates if it is nowhere positive."""
    above, below = gap.max(), -gap.min()
    p_treated = upper_tail_share((gaps - gap).max(axis=1), above)
    p_counterfactual = upper_tail_share((gap - gaps).max(axis=1), below)
    return {
        "direction": "" if np.isnan(above) else "treated" if above <= below else "counterfactual",
        "statistic": min(above, below),
        "share_at_most_zero": upper_tail_share(-np.minimum(gaps.max(axis=1), -gaps.min(axis=1)), 0 * above),
        # Dominance is rejected only if it is rejected both ways. Recentring the minimum itself would reject too
        # often when one distribution dominates but the two coincide over a range.
        "p_value": np.maximum(p_treated, p_counterfactual),
        "p_treated_dominates": p_treated,
        "p_counterfactual_dominates": p_counterfactual,
        "failed_draws": int(np.isnan(gaps).any(axis=1).sum()),
    }

"""Tools around a policy evaluation: neighbours' treatments, overlap, and units that represent the sample."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist
from scipy.special import log_softmax, softmax

from replic.bootstrap.streams import generator
from replic.core.arrays import FloatArray, IntArray
from replic.core.errors import DroppedRowsWarning, InputError, Notices, counted, listing
from replic.core.linalg import Basis, independent_columns
from replic.core.newton import Evaluation, maximise
from replic.data.columns import numeric, select, usable_rows
from replic.data.periods import period_label

_SUBSAMPLE, _SUBSAMPLES = 2_000, 5
_MIXED = "mixed"


def _labels(ids: pd.Index | pd.Series) -> list[str]:
    """One missing value turns a column of whole numbers into floats, and 7.0 is still unit 7."""
    return [period_label(value) for value in ids.tolist()]


def neighbour_exposure(treatments: pd.Series, neighbours: pd.DataFrame, notices: Notices) -> pd.Series:
    """The treatment that all of a unit's neighbours have, or ``mixed``. A unit with none counts as unexposed.

    ``treatments`` is categorical, the control first, and indexed by unit. Each row of ``neighbours`` is a pair.
    """
    if neighbours.shape[1] != 2:
        raise InputError(f"the neighbours must be two columns of units, not {listing(neighbours.columns)}")
    if _MIXED in treatments.cat.categories:
        raise InputError(f"{_MIXED!r} stands for neighbours of several kinds; give that treatment another name")
    ids = pd.Index(_labels(treatments.index))
    pairs = np.column_stack([ids.get_indexer(_labels(neighbours.iloc[:, k])) for k in (0, 1)])
    known = (pairs >= 0).all(axis=1) & (pairs[:, 0] != pairs[:, 1])
    if not known.any():
        raise InputError(f"no pair of neighbours joins two units of the sample, such as {listing(treatments.index, 3)}")
    if not known.all():
        notices.add(
            f"ignored {counted(int((~known).sum()), 'pair')} of neighbours not joining two sample units",
            DroppedRowsWarning,
        )
    pairs, arm_of = np.vstack([pairs[known], pairs[known, ::-1]]), treatments.cat.codes.to_numpy()
    seen = pd.Series(arm_of[pairs[:, 1]]).groupby(pairs[:, 0]).agg(["min", "max"]).reindex(range(len(arm_of)))
    if alone := int(seen["min"].isna().sum()):
        notices.add(f"found no neighbour for {counted(alone, 'unit')}; that counts as having untreated ones")
    labels = [*map(period_label, treatments.cat.categories), _MIXED]
    exposure = seen["min"].mask(seen["min"] < seen["max"], len(labels) - 1).fillna(0).astype(int)
    return pd.Series(
        pd.Categorical.from_codes(exposure, labels, ordered=True), treatments.index
    ).cat.remove_unused_categories()


def propensity_scores(design: FloatArray, arm_of: IntArray, weights: FloatArray) -> FloatArray:
    """Each unit's probability of each treatment, by a multinomial logit."""
    basis = Basis(design[:, independent_columns(design)]).columns * len(design) ** 0.5
    others = int(arm_of.max())
    chosen = np.eye(others + 1)[arm_of]

    def index(point: FloatArray) -> FloatArray:
        return np.pad(basis @ point.reshape(others, -1).T, ((0, 0), (1, 0)))

    def evaluate(point: FloatArray) -> Evaluation:
        logs = log_softmax(index(point), axis=1)
        shares = np.exp(logs[:, 1:])
        blocks = [
            [(basis.T * (weights * shares[:, a] * ((a == b) - shares[:, b]))) @ basis for b in range(others)]
            for a in range(others)
        ]
        return (
            weights @ (chosen * logs).sum(axis=1),
            ((chosen[:, 1:] - shares).T * weights @ basis).ravel(),
            np.block(blocks),
        )

    return softmax(index(maximise(evaluate, np.zeros(others * basis.shape[1]), 100).point), axis=1)


def representative_units(data: pd.DataFrame, columns: Sequence[str], count: int = 4, *, seed: int = 0) -> pd.DataFrame:
    """The medoids of ``count`` clusters of the standardised columns, with each cluster's share in ``cluster_share``.

    A large sample is clustered on subsamples, and the medoids that suit the whole best are kept (CLARA).
    """
    import kmedoids

    rows = usable_rows(select(data, columns), Notices())
    points = np.column_stack([numeric(rows, name) for name in rows])
    if not 1 <= count <= len(np.unique(points, axis=0)):
        raise InputError(f"cannot pick {count} representatives among {len(np.unique(points, axis=0)):,} distinct rows")
    order = np.lexsort(points.T)
    points = (points[order] - points.mean(axis=0)) / np.where(points.std(axis=0) > 0, points.std(axis=0), 1)
    candidates = []
    for number in range(_SUBSAMPLES if len(points) > _SUBSAMPLE else 1):
        some = np.sort(generator(seed, "medoids", number).permutation(len(points))[:_SUBSAMPLE])
        found = kmedoids.fasterpam(cdist(points[some], points[some]), count, init="build", n_cpu=1)
        candidates.append(np.sort(some[found.medoids]))
    best = min(candidates, key=lambda medoids: cdist(points, points[medoids]).min(axis=1).sum())
    shares = np.bincount(cdist(points, points[best]).argmin(axis=1), minlength=count) / len(points)
    return data.iloc[rows.index[order[best]]].assign(cluster_share=shares)

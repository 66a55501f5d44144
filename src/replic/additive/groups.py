"""Smooths over a factor's levels: random effects, and Markov random fields on a graph of neighbours."""

import numpy as np
import pandas as pd

from replic.additive.syntax import SmoothTerm
from replic.core.arrays import FloatArray, IntArray
from replic.core.errors import InputError, Notices, counted, listing
from replic.data.columns import select
from replic.data.formula import MAX_LEVELS
from replic.data.periods import period_label


class GroupEffects:
    """``re`` penalises each level's square, ``mrf`` the squared gaps between neighbours. A missing level is zero."""

    factor, centred = None, True

    def __init__(self, term: SmoothTerm, data: pd.DataFrame, graph: pd.DataFrame | None) -> None:
        self.term, self.levels = term, [None]
        if len(term.columns) != 1 or term.by:
            raise InputError(f"{term.text} takes one column of groups, and no `by`")
        self._names = pd.Index(sorted(set(self._labels(data))))
        pairs = np.empty((0, 2))
        if term.kind == "mrf":
            if graph is None or graph.shape[1] != 2:
                raise InputError(f"{term.text} needs `neighbours`: two columns of regions that share a border")
            pairs = graph.map(period_label).to_numpy()
            if len(alone := self._names.difference(pairs.ravel())):
                raise InputError(f"the list of neighbours lacks the regions {listing(alone)}")
            self._names = self._names.union(np.unique(pairs))
        if not 2 <= len(self._names) <= MAX_LEVELS:
            raise InputError(f"{term.text} has {counted(len(self._names), 'level')}; it needs 2 to {MAX_LEVELS:,}")
        self._rotation, self.penalties = np.eye(len(self._names)), np.ones((1, len(self._names)))
        if term.kind == "mrf":
            adjacent = np.zeros_like(self._rotation)
            adjacent[self._names.get_indexer(pairs[:, 0]), self._names.get_indexer(pairs[:, 1])] = 1
            adjacent = np.maximum(adjacent, adjacent.T)
            # Taking a little from the constant's eigenvalue sorts it first, also when the graph has several parts.
            values, vectors = np.linalg.eigh(np.diag(adjacent.sum(axis=1)) - adjacent - 1 / len(adjacent))
            self._rotation, self.penalties = vectors[:, 1:], np.where(values > 1e-9, values, 0)[None, 1:]

    def _labels(self, data: pd.DataFrame) -> pd.Series:
        return select(data, self.term.columns).iloc[:, 0].astype(object).map(period_label, na_action="ignore")

    def basis(self, data: pd.DataFrame, notices: Notices) -> FloatArray:
        labels = self._labels(data)
        position = self._names.get_indexer(labels)
        if len(unseen := labels[(position < 0) & labels.notna()].unique()):
            notices.add(f"the fit never saw {listing(unseen)} in {self.term.label}, so their effect is zero")
        return self._rotation[position] * (position >= 0)[:, None]

    def level_of(self, data: pd.DataFrame) -> IntArray:
        return np.zeros(len(data), dtype=np.intp)

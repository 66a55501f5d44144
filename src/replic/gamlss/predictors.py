"""One distribution parameter's design: linear terms, smooths, random effects and spatial effects."""

import numpy as np
import pandas as pd

from replic.additive.model import Predictor as Centring
from replic.additive.structure import Structure
from replic.core.arrays import FloatArray
from replic.core.errors import DroppedTermWarning, InputError, Notices, listing
from replic.core.linalg import independent_columns
from replic.data.identification import identified_columns


class Predictor:
    """``matrix`` and ``penalties`` have the identified columns only: those that ``kept`` marks."""

    def __init__(
        self,
        terms: str,
        data: pd.DataFrame,
        weights: FloatArray,
        graph: pd.DataFrame | None,
        users: str,
        notices: Notices,
    ) -> None:
        self.structure = structure = Structure(terms, data, notices, graph=graph)
        self.design, self._centring = structure.design, None
        full, self.kept = self.design.matrix, np.ones(structure.size, dtype=bool)
        self.kept[: full.shape[1]] = identified_columns(full, self.design.names, f"formula for {users}", notices)
        if structure.blocks:
            rows, free = structure.rows(data, notices), ~structure.penalties.any(axis=0)
            self._centring = Centring(structure, rows, weights)
            full = self._centring.matrix(rows, slice(None))
            self.kept[free] = independent_columns(full[:, free])
        if not self.kept.any():
            raise InputError(f"the formula for {users} has no terms; write '1' for a constant")
        self.matrix = full if self.kept.all() else full[:, self.kept]
        self.penalties = structure.penalties[:, self.kept]

    def on(self, data: pd.DataFrame) -> FloatArray:
        """Those columns for other rows. A row that breaks the sample's collinearity needs the missing coefficient."""
        linear, kept = self.design.on(data), self.kept[: len(self.design.names)]
        if not kept.all():
            own, dropped = self.design.matrix[:, kept], self.design.matrix[:, ~kept]
            scale = np.linalg.norm(own, axis=0)
            relation = np.linalg.lstsq(own / scale, dropped)[0] / scale[:, None]
            gap, size = linear[:, ~kept] - linear[:, kept] @ relation, np.abs(linear[:, ~kept])
            broken = (np.abs(gap) > 1e-4 * (size + np.abs(dropped).max(axis=0))).any(axis=0)
            if names := listing(np.array(self.design.names)[~kept][broken]):
                Notices().add(
                    f"this result is not identified: it depends on {names}, which has no estimate and counts as 0",
                    DroppedTermWarning,
                )
        full = self._centring.matrix(self.structure.rows(data, Notices()), slice(None)) if self._centring else linear
        return full[:, self.kept]

    def columns_of(self, block: slice) -> np.ndarray:
        """Where a smooth's coefficients are among the identified ones."""
        return (self.kept.cumsum() - 1)[block][self.kept[block]]

    @property
    def group_columns(self) -> set[str]:
        """The columns that enter as random or spatial effects."""
        return {
            name for each in self.structure.smooths if each.term.kind in ("re", "mrf") for name in each.term.columns
        }

"""The result of one of the classic designs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from replic.core.errors import require_choice
from replic.display.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class DesignResult(Result):
    """Estimates, and the design's own diagnostic tables, which ``details`` lists by name."""

    _table: pd.DataFrame
    _details: Mapping[str, pd.DataFrame]
    _description: tuple[str, ...]
    _axes: Mapping[str, str]

    @property
    def details(self) -> tuple[str, ...]:
        return tuple(self._details)

    def tidy(self, detail: str | None = None) -> pd.DataFrame:
        """The estimates, or one of the ``details``. A curve also has ``tau``, and a uniform band over it."""
        if detail is None:
            return self._table.copy()
        require_choice("table", detail, self._details)
        return self._details[detail].copy()

    def plot(self, detail: str | None = None) -> Figure:
        """The design's usual figure, that of one of its ``details``, or that of the ``"estimates"``."""
        from replic.designs import plots

        tables = {name: table for name, table in self._details.items() if name in plots.FIGURES}
        tables = {"estimates": self._table} | tables if "tau" in self._table else tables | {"estimates": self._table}
        detail = detail or next(iter(tables))
        require_choice("figure", detail, tables)
        return plots.FIGURES[detail](tables[detail], self._axes)

    def _heading(self) -> list[str]:
        return list(self._description)

"""What every estimator returns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result(ABC):
    """A frozen fit with ``tidy()``, ``summary()`` and ``plot()``."""

    observations: int
    """The rows that the estimate rests on."""
    level: float
    draws: int = 0
    failed_draws: int = 0
    notices: tuple[str, ...]
    """What was dropped or could not be estimated, and why. Each was also raised as a warning."""

    @abstractmethod
    def tidy(self) -> pd.DataFrame:
        """The estimates, a row each."""

    @abstractmethod
    def plot(self) -> Figure:
        """A figure of the estimates."""

    @abstractmethod
    def _heading(self) -> list[str]:
        """The title, then lines on the sample and the inference."""

    def summary(self) -> str:
        """The estimates as text, with the sample, the kind of inference and the notices."""
        return "\n".join([self._text(self.tidy()), *(f"Notice: {notice}" for notice in self.notices)])

    def _text(self, table: pd.DataFrame) -> str:
        counts = [name for name, kind in table.dtypes.items() if kind == "Int64"]
        table = table.assign(**{name: table[name].astype("string").fillna(".") for name in counts})
        body = table.to_string(index=False, float_format=_number, na_rep=".")
        return "\n".join([*self._heading(), "", body])

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        title, *facts = map(escape, self._heading())
        table = self.tidy().to_html(index=False, float_format=_number, na_rep="", border=0, max_rows=120)
        notices = "".join(f"<p><em>Notice:</em> {escape(notice)}</p>" for notice in self.notices)
        return f"<p><strong>{title}</strong><br>{'<br>'.join(facts)}</p>{table}{notices}"


def _number(value: float) -> str:
    return f"{value:.4f}" if value == 0 or 1e-3 <= abs(value) < 1e7 else f"{value:.2e}"

"""A table as tidy cells, from which its CSV, its LaTeX, its HTML and its audit all come."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

import pandas as pd

SIMULATED_LABEL = "SIMULATED DATA"
_BRACKETS = {"std_error": "({})", "p_value": "p {}", "conf_low": "[{},", "conf_high": "{}]"}


@dataclass(frozen=True)
class Cell:
    row: str
    column: str
    value: float
    statistic: str = ""
    """Empty for the main number at a row and column; else std_error, p_value, conf_low, conf_high."""
    panel: str = ""
    digits: int = 3
    mark: str = ""
    mc_error: float = math.nan
    """Monte Carlo standard error of a random quantity."""
    paper_mc_error: float | None = None
    """That of the paper's figure, if the paper used another number of draws."""
    data: str | None = None
    checked: bool | None = None
    alternative: float = math.nan
    """What another procedure gives, when that may be how the paper got its number."""
    alternative_label: str = ""
    note: str = ""
    """Why a number is missing or is not checked."""

    @property
    def claim(self) -> str:
        return " / ".join(filter(None, [self.panel, self.row, self.column, self.statistic]))


@dataclass
class Table:
    title: str
    stub: str = ""
    """The heading over the row labels."""
    note: str = ""
    data: str = "real"
    """real, simulated or absent; a cell may have its own."""
    unchecked: str = ""
    """Why none of the table can be compared with the paper, if so."""
    cells: list[Cell] = field(default_factory=list)

    def add(self, row: str, column: str, value: float, **details: Any) -> None:
        self.cells.append(Cell(row, column, float(value), **details))

    def frame(self) -> pd.DataFrame:
        rows = [
            asdict(cell)
            | {
                "claim": cell.claim,
                "paper_mc_error": cell.mc_error if cell.paper_mc_error is None else cell.paper_mc_error,
                "data": cell.data or self.data,
                "checked": not self.unchecked if cell.checked is None else cell.checked,
                "note": cell.note or self.unchecked,
            }
            for cell in self.cells
        ]
        return pd.DataFrame(rows).assign(title=self.title, stub=self.stub, footnote=self.note)

    def wide(self) -> pd.DataFrame:
        """A row per row and statistic of the table, at full precision."""
        cells = self.frame().replace({"statistic": {"": "value"}})
        keys = [key for key in ("panel", "row", "statistic", "data") if key != "panel" or cells[key].any()]
        wide = cells.pivot(index=keys, columns="column", values="value")
        order = pd.MultiIndex.from_frame(cells[keys].drop_duplicates())
        return wide.reindex(order)[list(dict.fromkeys(cells["column"]))].reset_index()


def number(value: float, digits: int) -> str:
    """A number for print, with a real minus sign."""
    if not math.isfinite(value):
        return "n/a" if math.isnan(value) else "∞" if value > 0 else "−∞"
    return f"{value:z,.{digits}f}".replace("-", "−")


def bracketed(text: str, statistic: str) -> str:
    return _BRACKETS.get(statistic, "{}").format(text)


def stars(estimate: float, std_error: float) -> str:
    """Two-sided normal significance at 10, 5 and 1%."""
    return "*" * sum(abs(estimate) > critical * std_error for critical in (1.644854, 1.959964, 2.575829))


def grid(cells: pd.DataFrame) -> tuple[list[str], dict[str, dict[str, dict[str, list[list[Any]]]]]]:
    """The columns, and by panel, row and column the lines of cells. An interval's two ends share a line."""
    panels: dict[str, dict[str, dict[str, list[list[Any]]]]] = {}
    for cell in cells.itertuples():
        lines = panels.setdefault(cell.panel, {}).setdefault(cell.row, {}).setdefault(cell.column, [])
        if cell.statistic == "conf_high" and lines:
            lines[-1].append(cell)
        else:
            lines.append([cell])
    return list(dict.fromkeys(cells["column"])), panels

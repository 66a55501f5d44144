"""The count of rows after each cleaning step."""

import pandas as pd


class Ledger:
    def __init__(self, step: str, rows: int) -> None:
        self._entries = [(step, rows, 0)]

    def record(self, step: str, rows: int) -> None:
        self._entries.append((step, rows, self._entries[-1][1] - rows))

    def keep(self, step: str, data: pd.DataFrame, condition: pd.Series) -> pd.DataFrame:
        self.record(step, int(condition.sum()))
        return data[condition]

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._entries, columns=["step", "rows", "dropped"])

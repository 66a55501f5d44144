"""A study's part of the report, as plain text. The study computes every number in it."""

from typing import Literal

from pydantic import BaseModel, ConfigDict


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Finding(_Strict):
    title: str
    text: str
    exhibit: str
    """The exhibit that shows it."""


class Shown(_Strict):
    """An exhibit in the report. A table brings its own title."""

    name: str
    title: str = ""
    caption: str = ""
    simulated: bool = False
    folded: bool = False
    """Closed until the reader opens it, for long tables."""


class LedgerEntry(_Strict):
    step: str
    rows: int
    dropped: int


class Section(_Strict):
    version: Literal[1] = 1
    study: str
    title: str
    paper: str
    question: str
    method: list[str]
    data: str
    warning: str = ""
    """Set when the study ran without its real data."""
    ledger: list[LedgerEntry]
    findings: list[Finding]
    exhibits: list[Shown]

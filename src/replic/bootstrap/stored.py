"""Lets the workflow split an estimator's bootstrap over steps, with no argument for it on every estimator."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

from replic.core.arrays import FloatArray

_Value = TypeVar("_Value")


@dataclass
class Tape:
    """The outcomes of the bootstraps that run while it is in place, in order. Those it holds already are replayed."""

    runs: list[FloatArray] = field(default_factory=list)
    position: int = 0


TAPE: ContextVar[Tape | None] = ContextVar("tape", default=None)
FIRST_DRAW: ContextVar[int] = ContextVar("first_draw", default=0)
"""Where the draws of a new bootstrap start, so that an estimator computes one chunk of them."""


@contextmanager
def using(variable: ContextVar[_Value], value: _Value) -> Iterator[_Value]:
    token = variable.set(value)
    try:
        yield value
    finally:
        variable.reset(token)

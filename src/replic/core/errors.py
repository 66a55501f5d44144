"""Errors, warnings, and the notices that a result carries."""

import sys
import warnings
from collections.abc import Iterable
from difflib import get_close_matches
from types import FrameType


class ReplicError(Exception):
    """Base of the errors that replic raises on purpose."""


class InputError(ReplicError, ValueError):
    """The data, a formula or an option cannot be used as given."""


class EstimationError(ReplicError):
    """The input is well formed, but the model has no estimate on it."""


class ReplicWarning(UserWarning):
    """Base of replic's warnings. Each is also kept in the result's ``notices``."""


class DroppedRowsWarning(ReplicWarning):
    """Rows were left out of the estimation sample."""


class DroppedTermWarning(ReplicWarning):
    """A term is not identified and has no estimate."""


class FailedDrawsWarning(ReplicWarning):
    """Some bootstrap draws have no estimate."""


class ConvergenceWarning(ReplicWarning):
    """The fit did not reach a maximum; its ``converged`` flag is false."""


class Notices:
    """Collects what the user should know about one fit, and warns as it goes."""

    def __init__(self) -> None:
        self.messages: list[str] = []

    def add(self, message: str, category: type[ReplicWarning] = ReplicWarning) -> None:
        if message not in self.messages:
            self.messages.append(message)
            warnings.warn(message, category, stacklevel=_first_frame_outside())


def _first_frame_outside() -> int:
    """The stack level of the user's own call, so that a warning points at their line."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("replic."):
        frame, level = frame.f_back, level + 1
    return level


def listing(values: Iterable[object], limit: int = 6) -> str:
    """'a, b, c and 4 more'."""
    items = [str(value) for value in values]
    more = f" and {len(items) - limit} more" if len(items) > limit else ""
    return ", ".join(items[:limit]) + more


def at_most(count: int) -> str:
    return f"at most {count:,}" if count else "none"


def counted(count: int, noun: str) -> str:
    """'1 row', '1,200 rows'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def suggestion(word: object, valid: Iterable[object]) -> str:
    """The nearest valid name, or the valid names when none is near."""
    names = {str(name).casefold(): str(name) for name in valid}
    near = get_close_matches(str(word).casefold(), names, n=1)
    return f"did you mean {names[near[0]]!r}?" if near else f"choose from {listing(names.values(), 12)}"


def require_choice(option: str, value: object, valid: Iterable[object]) -> None:
    choices = list(valid)
    if value not in choices:
        raise InputError(f"unknown {option} {value!r}; {suggestion(value, choices)}")

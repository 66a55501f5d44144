"""The one rule that gives every published number its verdict."""

import math
from decimal import Decimal, InvalidOperation

from replic.core.errors import InputError

REPRODUCED, CLOSE, DIFFERS, NOT_CHECKED = VERDICTS = ("reproduced", "close", "differs", "not checked")
MEANINGS = {
    REPRODUCED: "within one unit of the last printed digit",
    CLOSE: "within three Monte Carlo standard errors if random, or within 1% if not",
    DIFFERS: "neither; the note gives the cause where it is known",
    NOT_CHECKED: "the data are absent or a stand-in, or the design cannot be recovered",
}


def printed(published: str) -> Decimal:
    """A number as printed, which keeps its last digit: '0.10' is not '0.1'."""
    try:
        number = Decimal(published)
    except InvalidOperation:
        number = Decimal("nan")
    if not number.is_finite():
        raise InputError(f"the published value {published!r} is not a plain number such as -0.082 or 14740")
    return number


def decimals(published: str) -> int:
    return -int(printed(published).as_tuple().exponent)


def verdict(published: str, rebuilt: float, mc_error: float = math.nan) -> str:
    """``mc_error`` is the Monte Carlo standard error of the difference, or NaN for a deterministic number."""
    target = float(printed(published))
    gap = abs(rebuilt - target)
    unit = 10.0 ** -decimals(published)
    if gap <= unit * (1 + 1e-9):
        return REPRODUCED
    return CLOSE if gap <= (0.01 * abs(target) if math.isnan(mc_error) else 3 * mc_error) else DIFFERS

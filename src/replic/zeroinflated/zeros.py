"""Decides which outcomes count as zero."""

import numpy as np

from replic.core.arrays import BoolArray, FloatArray
from replic.core.errors import EstimationError, InputError, Notices, counted

RELATIVE_TOLERANCE = 1e-9
_SINGLE_PRECISION = 2e-7


def changed_rows(
    outcome: FloatArray, levels: FloatArray, tolerance: float | None, name: str, notices: Notices
) -> tuple[BoolArray, float]:
    """Marks the outcomes farther from zero than the tolerance, and returns the tolerance used.

    Rounding noise scales with the numbers that were subtracted, so the default is relative to the size of
    ``levels``: the median of the non-zero ones, which an outlier does not move.
    """
    if tolerance is not None and not (isinstance(tolerance, int | float | np.number) and tolerance >= 0):
        raise InputError(f"tolerance must be zero or a positive number, not {tolerance!r}")
    size, nonzero = np.abs(outcome), np.abs(levels[levels != 0])
    typical = float(np.median(nonzero[nonzero > RELATIVE_TOLERANCE * nonzero.mean()])) if len(nonzero) else 0.0
    limit = RELATIVE_TOLERANCE * typical if tolerance is None else tolerance
    changed = size > limit
    if not changed.any():
        raise EstimationError(f"{name} is zero in every row (tolerance {limit:.2g}), so there is nothing to estimate")
    if tolerance is None:
        if noise := int(np.count_nonzero(size[~changed])):
            notices.add(f"{name} is within {limit:.2g} of zero in {counted(noise, 'row')}, which count as zeros")
        if tiny := int(np.count_nonzero(size[changed] < _SINGLE_PRECISION * typical)):
            notices.add(
                f"{name} is not zero but under {_SINGLE_PRECISION * typical:.2g} in {counted(tiny, 'row')}; "
                "if that is rounding noise, raise the tolerance"
            )
    return changed, limit

"""Drops the columns of a design that the data cannot tell apart, and says which."""

from collections.abc import Sequence

import numpy as np

from replic.core.arrays import BoolArray, FloatArray
from replic.core.errors import DroppedTermWarning, Notices, listing
from replic.core.linalg import combination_of, independent_columns


def identified_columns(design: FloatArray, names: Sequence[str], model: str, notices: Notices) -> BoolArray:
    """Marks the columns to keep. Of a collinear set, the last is dropped."""
    keep = independent_columns(design)
    kept_names = np.array(names, dtype=object)[keep]
    for position in np.flatnonzero(~keep).tolist():
        partners = kept_names[combination_of(design[:, position], design[:, keep])]
        reason = f"is collinear with {listing(partners)}" if len(partners) else "is zero in every row"
        notices.add(f"{names[position]} {reason} in the {model}, and has no estimate there", DroppedTermWarning)
    return keep

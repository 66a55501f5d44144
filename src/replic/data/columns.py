"""Checks on the columns that an estimator is given."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray, IntArray
from replic.core.errors import DroppedRowsWarning, InputError, Notices, counted, listing, suggestion


def select(data: pd.DataFrame, names: Iterable[str | None]) -> pd.DataFrame:
    """The named columns, indexed by row position."""
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"data must be a pandas DataFrame, not {type(data).__name__}")
    wanted = list(dict.fromkeys(name for name in names if name is not None))
    for name in wanted:
        if name not in data.columns:
            if name in data.index.names:
                raise InputError(f"{name!r} is in the index, not a column; call reset_index() first")
            raise InputError(f"there is no column {name!r}; {suggestion(name, data.columns)}")
        if (data.columns == name).sum() > 1:
            raise InputError(f"several columns are named {name!r}; rename all but one")
    if not len(data):
        raise InputError("the data have no rows")
    booleans = {name: float for name in wanted if pd.api.types.is_bool_dtype(data[name])}
    return (data[wanted].astype(booleans) if booleans else data[wanted]).reset_index(drop=True)


def usable_rows(data: pd.DataFrame, notices: Notices, weights: str | None = None) -> pd.DataFrame:
    """The rows with no missing value and a positive weight."""
    missing = data.isna()
    incomplete = missing.any(axis=1)
    if incomplete.any():
        where = listing(f"{name}: {count:,}" for name, count in missing.sum().items() if count)
        if incomplete.all():
            raise InputError(f"every row has a missing value ({where})")
        notices.add(f"dropped {counted(incomplete.sum(), 'row')} with missing values ({where})", DroppedRowsWarning)
        data = data[~incomplete]
    if weights is not None:
        values = numeric(data, weights)
        if (values < 0).any() or not values.any():
            raise InputError(
                f"the weights in {weights!r} must be positive; found {listing(np.unique(values[values <= 0]))}"
            )
        if not values.all():
            notices.add(f"dropped {counted((values == 0).sum(), 'row')} with zero {weights!r}", DroppedRowsWarning)
            data = data[values > 0]
    return data


def numeric(data: pd.DataFrame, name: str) -> FloatArray:
    """A column as finite numbers."""
    column = data[name]
    if not pd.api.types.is_numeric_dtype(column):
        words = column[pd.to_numeric(column.astype(object), errors="coerce").isna()]
        if len(words):
            raise InputError(f"column {name!r} must hold numbers, but has {listing(map(repr, words.unique()))}")
    values = column.to_numpy(dtype=float)
    if not np.isfinite(values).all():
        raise InputError(f"column {name!r} is infinite in {counted(int((~np.isfinite(values)).sum()), 'row')}")
    return values


def sampling_weights(data: pd.DataFrame, name: str | None) -> FloatArray:
    """Weights that average one."""
    values = np.ones(len(data)) if name is None else numeric(data, name)
    return values / values.mean()


def codes(column: pd.Series) -> IntArray:
    """Codes from 0 in the order of the sorted labels, so that they do not depend on the order of the rows."""
    labels = column if pd.api.types.is_numeric_dtype(column) else column.astype(str)
    return pd.factorize(labels, sort=True)[0].astype(np.intp)


def cluster_codes(data: pd.DataFrame, name: str | None, notices: Notices) -> IntArray:
    """A code per cluster; with no column, each row is its own."""
    if name is None:
        return np.arange(len(data))
    clusters = codes(data[name])
    count = int(clusters.max()) + 1
    if count < 2:
        raise InputError(f"column {name!r} has a single value, and clustered inference needs at least two clusters")
    if count < 20:
        notices.add(f"there are only {count} clusters of {name!r}; intervals are likely to be too narrow")
    return clusters

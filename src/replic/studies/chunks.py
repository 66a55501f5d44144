"""Steps that every study shares."""

import pandas as pd


def gather(parts: pd.DataFrame) -> pd.DataFrame:
    """The chunks of a bootstrap or a simulation as one table."""
    return parts

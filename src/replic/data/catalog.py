"""Opens the data sets that replic knows."""

import pandas as pd

from replic.core.errors import require_choice
from replic.data.sources import BUNDLED


def load_data(name: str) -> pd.DataFrame:
    """A bundled data set, such as ``"psid"``. Its citation is in ``attrs["citation"]``."""
    require_choice("data set", name, BUNDLED)
    table = pd.read_csv(BUNDLED[name].path)
    table.attrs["citation"] = BUNDLED[name].citation
    return table

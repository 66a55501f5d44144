"""The figure of one estimate of a user's study."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from replic.display.theme import stamp
from replic.report.tables import SIMULATED_LABEL
from replic.studies.custom.calls import fit, full_options


def draw(
    rows: pd.DataFrame, draws: pd.DataFrame, entry: dict[str, Any], simulated: bool, seed: int, quick: bool
) -> Figure:
    options = full_options(entry["method"], entry["options"], seed, quick)
    figure = fit(rows, entry["method"], options, draws)[0].plot()
    if simulated:
        stamp(figure, SIMULATED_LABEL)
    return figure

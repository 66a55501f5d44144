"""Figures of smooth terms."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from replic.display.theme import GREY, panels, themed


def draw_surface(axes: Axes, values: pd.Series, limit: float) -> ContourSet:
    """``values`` is indexed by a grid of two covariates. The colours are centred on zero."""
    grid, levels = values.unstack(0), MaxNLocator(12, symmetric=True).tick_values(-limit, limit)
    return axes.contourf(grid.columns, grid.index, grid.to_numpy(), levels=levels, cmap="RdBu", extend="both")


@themed
def smooths(curves: dict[str, pd.DataFrame]) -> Figure:
    columns = min(len(curves), 3)
    rows = -(-len(curves) // columns)
    figure, axes = panels(rows, columns, height=0.6 + 2.2 * rows)
    for panel, (label, curve) in zip(axes, curves.items(), strict=False):
        names = curve.index.names
        if len(names) == 2:
            figure.colorbar(draw_surface(panel, curve["estimate"], np.abs(curve["estimate"]).max() or 1.0), ax=panel)
        else:
            x = curve.index.get_level_values(0)
            panel.plot(x, curve["estimate"])
            panel.fill_between(x, curve["conf_low"], curve["conf_high"], alpha=0.2, linewidth=0)
            panel.axhline(0, color=GREY, linewidth=0.8)
        panel.set(title=label, xlabel=names[0], ylabel=names[1] if len(names) == 2 else "Centred effect")
    for panel in axes[len(curves) :]:
        panel.set_visible(False)
    return figure

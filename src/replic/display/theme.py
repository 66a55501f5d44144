"""The one look of all figures. Colours are Okabe and Ito's, which stay distinct under colour blindness."""

import io
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

BLUE, ORANGE, GREEN, RED, SKY, PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7"
INK, GREY = "#222222", "#8A8A8A"
WIDTH = 7.5

_STYLE: Any = {
    "font.family": "DejaVu Sans",
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY]),
    "figure.labelsize": 9,
    "grid.color": "#ECECEC",
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "xtick.color": "#555555",
    "ytick.color": "#555555",
    "pdf.fonttype": 42,
    # A dollar sign in a user's column name is not the start of a formula.
    "text.parse_math": False,
}

_Arguments = ParamSpec("_Arguments")


class _NotebookFigure(Figure):
    """Shows itself in Jupyter although pyplot was never started."""

    def _repr_png_(self) -> bytes:
        return render(self, "png")


def themed(draw: Callable[_Arguments, Figure]) -> Callable[_Arguments, Figure]:
    """Draws in the theme without touching the user's own matplotlib settings."""

    @wraps(draw)
    def wrapper(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Figure:
        with matplotlib.rc_context(_STYLE):
            figure = draw(*args, **kwargs)
            # Ticks are made on demand, so they take the theme only if they are made now.
            for axes in figure.axes:
                axes.get_xticklabels(), axes.get_yticklabels()
            return figure

    return wrapper


def panels(rows: int = 1, columns: int = 1, height: float = 3.6, **options: Any) -> tuple[Figure, list[Axes]]:
    figure = _NotebookFigure(figsize=(WIDTH, height), layout="constrained")
    return figure, list(np.ravel(np.asarray(figure.subplots(rows, columns, **options))))


def legend_above(figure: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=min(len(labels), 4))


def stamp(figure: Figure, text: str) -> None:
    """Writes a label under the figure, where it travels with the image."""
    figure.text(1, 0, text, ha="right", va="top", fontsize=8, color=RED, fontweight="bold", parse_math=False)


def render(figure: Figure, kind: str) -> bytes:
    """The figure as PDF or PNG, with no date in it, so that equal figures are equal files."""
    buffer = io.BytesIO()
    metadata = {"CreationDate": None} if kind == "pdf" else {}
    with matplotlib.rc_context(_STYLE):
        figure.savefig(buffer, format=kind, dpi=170, metadata=metadata, bbox_inches="tight")
    return buffer.getvalue()

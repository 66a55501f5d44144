"""A table as LaTeX. It needs the booktabs and longtable packages."""

from itertools import zip_longest
from typing import Any

from replic.report.tables import SIMULATED_LABEL, Table, bracketed, grid, number

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}", "\n": " "}
    | {"−": "$-$", "∞": r"$\infty$", "×": r"$\times$", "≤": r"$\le$", "≥": r"$\ge$"}
    | {"θ": r"$\theta$", "π": r"$\pi$", "τ": r"$\tau$", "ρ": r"$\rho$", "σ": r"$\sigma$", "μ": r"$\mu$"}
)


def escape(text: str) -> str:
    return text.translate(_ESCAPES)


def to_latex(table: Table) -> str:
    cells = table.frame()
    columns, panels = grid(cells)
    label = f" ({SIMULATED_LABEL})" if (cells["data"] == "simulated").any() else ""
    long_labels = cells["row"].str.len().max() > 30
    stub = rf"p{{{max(0.42, 0.85 - 0.15 * len(columns)):.2f}\linewidth}}" if long_labels else "l"
    # Marks hang in a gap after their column, so that they do not push the digits out of line.
    marked = set(cells.loc[cells["mark"] != "", "column"])
    alignment = "".join(r"r@{\hspace{1.6em}}" if name in marked else "r" for name in columns)
    width = (0.5 if long_labels else 0.72) / len(columns)
    heads = [
        rf"\parbox[b]{{{width:.3f}\linewidth}}{{\raggedleft {escape(name)}}}"
        if len(name) > 90 * width
        else escape(name)
        for name in columns
    ]
    lines = [
        r"{\small\setlength{\tabcolsep}{3pt}\setlength{\LTcapwidth}{\linewidth}",
        rf"\begin{{longtable}}{{{stub}{alignment}}}",
        # Unnumbered, since a title carries the paper's own number.
        rf"\caption*{{{escape(table.title + label)}}} \\",
        r"\toprule",
        " & ".join([escape(table.stub), *heads]) + r" \\",
        r"\midrule\endhead",
    ]
    for panel, rows in panels.items():
        if panel:
            lines.append(rf"\addlinespace\multicolumn{{{len(columns) + 1}}}{{l}}{{\emph{{{escape(panel)}}}}} \\")
        for row, entries in rows.items():
            stacked = zip_longest([escape(row)], *(map(_line, entries.get(name, [])) for name in columns), fillvalue="")
            lines.extend(" & ".join(fields) + r" \\" for fields in stacked)
    lines += [r"\bottomrule", r"\end{longtable}"]
    if table.note:
        lines.append(rf"\noindent\footnotesize {escape(table.note)}\par")
    return "\n".join([*lines, "}", ""])


def _line(cells: list[Any]) -> str:
    return " ".join(
        escape(bracketed(number(cell.value, cell.digits), cell.statistic))
        + (rf"\rlap{{\textsuperscript{{{escape(cell.mark)}}}}}" if cell.mark else "")
        for cell in cells
    )

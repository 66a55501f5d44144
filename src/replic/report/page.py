"""The report as one self-contained HTML page."""

import base64
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from replic.report.content import report_content
from replic.report.section import Section


def render(
    sections: list[Section],
    cells: pd.DataFrame,
    audit: pd.DataFrame,
    figures: list[Path],
    settings: Path,
    notebooks: Sequence[str] = (),
) -> str:
    environment = Environment(
        loader=PackageLoader("replic.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["embedded"] = lambda path: base64.b64encode(Path(path).read_bytes()).decode()
    content = report_content(sections, cells, audit, figures, settings)
    return environment.get_template("page.html").render(content, notebooks=notebooks)

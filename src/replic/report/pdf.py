"""The report as a PDF. Its content reaches Typst as JSON, so no text is ever read as markup."""

import json
import shutil
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import typst

from replic.report.content import report_content
from replic.report.section import Section


def render(
    sections: list[Section], cells: pd.DataFrame, audit: pd.DataFrame, figures: list[Path], settings: Path
) -> bytes:
    content = report_content(sections, cells, audit, figures, settings)
    # The fonts of the figures, and none of the system's, so that the file is the same on any machine.
    fonts = Path(getattr(find_spec("matplotlib"), "origin", "")).parent / "mpl-data/fonts/ttf"
    with TemporaryDirectory() as name:
        folder = Path(name)
        pictured = (each for study in content["studies"] for each in study["exhibits"] if each["picture"])
        for number, exhibit in enumerate(pictured):
            exhibit["picture"] = Path(shutil.copyfile(exhibit["picture"], folder / f"{number}.pdf")).name
        (folder / "content.json").write_text(json.dumps(content), encoding="utf-8")
        source = shutil.copy(Path(__file__).parent / "templates/report.typ", folder)
        return typst.compile(str(source), root=name, font_paths=[str(fonts)], ignore_system_fonts=True)

"""The report as one self-contained HTML page."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from replic.audit import verdicts
from replic.report import tables
from replic.report.section import Section


def render(
    sections: list[Section],
    cells: pd.DataFrame,
    audit: pd.DataFrame,
    figures: list[Path],
    preset: str,
    notebooks: Sequence[str] = (),
) -> str:
    environment = Environment(
        loader=PackageLoader("replic.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"number": tables.number, "bracketed": tables.bracketed, "as_printed": _as_printed}
    environment.globals |= {"decimals": verdicts.decimals, "meanings": verdicts.MEANINGS}
    pictures = {(path.parent.name, path.stem): base64.b64encode(path.read_bytes()).decode() for path in figures}
    studies = [_study(section, cells, audit, pictures) for section in sections]
    return environment.get_template("page.html").render(
        studies=studies, counts=_counts(audit), total=len(audit), quick=preset == "quick", notebooks=notebooks
    )


def _study(
    section: Section, cells: pd.DataFrame, audit: pd.DataFrame, pictures: dict[tuple[str, str], str]
) -> dict[str, Any]:
    cells, audit = cells[cells["study"] == section.study], audit[audit["study"] == section.study]
    exhibits = []
    for shown in section.exhibits:
        exhibit: dict[str, Any] = {"shown": shown, "picture": pictures.get((section.study, shown.name))}
        if exhibit["picture"] is None:
            exhibit |= _table(cells[cells["exhibit"] == shown.name], audit[audit["exhibit"] == shown.name])
        exhibits.append(exhibit)
    return {"section": section, "exhibits": exhibits, "counts": _counts(audit), "total": len(audit)}


def _table(cells: pd.DataFrame, audit: pd.DataFrame) -> dict[str, Any]:
    columns, panels = tables.grid(cells)
    claims = {claim.claim: claim for claim in audit.itertuples()}
    unmatched = audit[audit["verdict"] != verdicts.REPRODUCED]
    # Claims that share an explanation are listed under it once.
    causes = unmatched["note"].str.replace(
        r"\s*(For this number|Monte Carlo error of the difference): .*$", "", regex=True
    )
    return {
        "first": cells.iloc[0],
        "simulated": bool((cells["data"] == "simulated").any()),
        "columns": columns,
        "compared": set(cells.loc[cells["claim"].isin(claims), "column"]),
        "panels": panels,
        "claims": claims,
        "counts": _counts(audit),
        "notes": [
            {"verdict": verdict, "text": cause, "claims": list(rows["claim"])}
            for (verdict, cause), rows in unmatched.groupby([unmatched["verdict"], causes], sort=False)
            if cause
        ],
    }


def _counts(audit: pd.DataFrame) -> dict[str, int]:
    return {name: int((audit["verdict"] == name).sum()) for name in verdicts.VERDICTS}


def _as_printed(published: str) -> str:
    return (published if "e" in published else f"{verdicts.printed(published):,f}").replace("-", "−")

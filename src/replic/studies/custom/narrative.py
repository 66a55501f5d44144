"""What a study file says to the audit and to the report."""

from pathlib import Path

import pandas as pd

from replic.data.sources import BUNDLED
from replic.report.section import Finding, Section, Shown
from replic.studies.custom.file import load_study


def published(file: Path) -> pd.DataFrame:
    study = load_study(file)
    claims = [
        (study.paper, name, f"{claim.row} / {claim.column}", claim.value, claim.note)
        for name, entry in study.estimates.items()
        for claim in entry.published
    ]
    return pd.DataFrame(claims, columns=["paper", "exhibit", "claim", "published", "note"])


def section(file: Path, ledger: pd.DataFrame, audit: pd.DataFrame) -> Section:
    study = load_study(file)
    origin = BUNDLED[study.data.bundled] if study.data.bundled else None
    findings = [
        Finding(
            title=f"{study.estimates[name].title or name}.",
            text=f"Of {len(rows)} published numbers, {(rows['verdict'] != 'differs').sum()} are reproduced or close.",
            exhibit=name,
        )
        for name, rows in audit.groupby("exhibit", sort=False)
    ]
    shown = [
        each
        for name, entry in study.estimates.items()
        for each in (
            Shown(name=name),
            Shown(name=f"{name}-figure", title=f"Figure: {entry.title or name}", simulated=study.data.simulated),
        )
    ]
    return Section(
        study=file.stem,
        title=study.title,
        paper=study.paper,
        question=study.question,
        method=[
            f"{entry.title or name}: {entry.method}, with "
            f"{', '.join(f'{key} = {value}' for key, value in entry.options.items())}."
            for name, entry in study.estimates.items()
        ],
        data=study.data.source
        or (
            f"{origin.title}. Source: {origin.citation}." if origin else f"The file {Path(str(study.data.file)).name}."
        ),
        warning="This study's data are SIMULATED." * study.data.simulated,
        ledger=ledger.to_dict("records"),
        findings=findings,
        exhibits=shown,
    )

"""All that the report says, as plain data with its numbers already printed. The page and the PDF only lay it out."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from replic.audit import layout, verdicts
from replic.audit.chain import chain, credit
from replic.audit.records import Record, read_records
from replic.report.comparison import compared_table
from replic.report.graph import rule_graph
from replic.report.section import Section
from replic.report.tables import number

_QUICK = (
    "Quick preset: few bootstrap draws and simulated samples. Random quantities are rough, and the verdict “close” is "
    "easier to earn than in a full build."
)


def report_content(
    sections: list[Section], cells: pd.DataFrame, audit: pd.DataFrame, figures: list[Path], settings: Path
) -> dict[str, Any]:
    records, counts = read_records(Path()), audit["verdict"].value_counts()
    lead = (
        f"Of {len(audit):,} published numbers, {len(audit) - counts.get(verdicts.NOT_CHECKED, 0):,} were rebuilt and "
        f"compared. {counts.get(verdicts.REPRODUCED, 0):,} agree to the last printed digit."
    )
    pictures = {(path.parent.name, path.stem): path.as_posix() for path in figures}
    return {
        "lead": lead if len(audit) else "",
        "banner": _QUICK if json.loads(settings.read_bytes())["preset"] == "quick" else "",
        "graph_note": "Raw files are yellow, rules blue and exhibits green. The tables go on to the audit.",
        "cards": [
            {"verdict": name, "count": number(counts.get(name, 0), 0), "meaning": meaning}
            for name, meaning in verdicts.MEANINGS.items()
            if len(audit)
        ],
        "studies": [
            _study(each, cells[cells["study"] == each.study], audit[audit["study"] == each.study], pictures, records)
            for each in sections
        ],
    }


def _study(
    section: Section,
    cells: pd.DataFrame,
    audit: pd.DataFrame,
    pictures: dict[tuple[str, str], str],
    records: Mapping[str, Record],
) -> dict[str, Any]:
    exhibits, outputs = [], {}
    for shown in section.exhibits:
        picture, claims = pictures.get((section.study, shown.name)), audit[audit["exhibit"] == shown.name]
        exhibit = shown.model_dump() | {"picture": picture, "tally": _tally(claims)}
        if not picture:
            exhibit |= compared_table(cells[cells["exhibit"] == shown.name], claims)
        outputs[shown.name] = picture or layout.cells(section.study, shown.name)
        exhibits.append(exhibit | {"chain": _chain(outputs[shown.name], records)})
    return section.model_dump() | {
        "ledger": _ledger([(entry.step, entry.rows, entry.dropped) for entry in section.ledger]),
        "exhibits": exhibits,
        "counts": _counts(audit),
        "tally": _tally(audit),
        "graph": rule_graph(outputs, records),
    }


def _chain(output: str, records: Mapping[str, Record]) -> list[dict[str, Any]]:
    """Without times, so that equal builds have equal reports."""
    return [
        {
            "rule": link.rule,
            "commands": [job.command for job in link.jobs],
            "raw": [{"name": name, "sha256": each, "credit": credit(name, each)} for name, each in link.raw.items()],
            "ledger": _ledger(link.ledger),
        }
        for link in chain([output], records)
    ]


def _ledger(entries: list[tuple[str, int, int]]) -> list[list[str]]:
    return [[step, number(rows, 0), number(dropped, 0)] for step, rows, dropped in entries]


def _counts(audit: pd.DataFrame) -> dict[str, int]:
    return {name: count for name in verdicts.VERDICTS if (count := int((audit["verdict"] == name).sum()))}


def _tally(audit: pd.DataFrame) -> str:
    return ", ".join(f"{count:,} {name}" for name, count in _counts(audit).items())

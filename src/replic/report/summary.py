"""What the terminal says after a build."""

import csv
import json
from collections import Counter
from pathlib import Path

from replic.audit import layout
from replic.audit.records import read_records, reported_studies
from replic.audit.verdicts import VERDICTS
from replic.core.errors import InputError


def build_summary(folder: Path) -> str:
    if not (folder / layout.AUDIT).exists():
        raise InputError(f"there is no {layout.AUDIT} in {folder.resolve()}; build the report first, with `make`")
    with (folder / layout.AUDIT).open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    studies = list(dict.fromkeys(row["study"] for row in rows))
    counts = Counter((study, row["verdict"]) for row in rows for study in (row["study"], "all"))
    lines = ["".join([f"{'study':<10}", *(f"{name:>13}" for name in VERDICTS)])]
    for study in [*studies, "all"] if len(studies) > 1 else studies:
        lines.append("".join([f"{study:<10}", *(f"{counts[study, name]:>13,}" for name in VERDICTS)]))
    lines = lines if rows else ["There are no published numbers to check."]
    for study in reported_studies(read_records(folder)) or studies:
        section = folder / layout.result(study, "section.json")
        if section.exists() and (warning := json.loads(section.read_text(encoding="utf-8"))["warning"]):
            lines += ["", f"{study}: {warning}"]
    if (folder / layout.PAGE).exists():
        lines += ["", f"Report: {(folder / layout.PAGE).resolve()}"]
    if (folder / layout.PDF).exists():
        lines += [f"As PDF: {(folder / layout.PDF).resolve()}"]
    return "\n".join(lines)

"""A table with the paper's numbers beside the rebuilt ones, ready to lay out."""

from typing import Any

import pandas as pd

from replic.audit import verdicts
from replic.report.tables import bracketed, grid, number


def compared_table(cells: pd.DataFrame, audit: pd.DataFrame) -> dict[str, Any]:
    columns, panels = grid(cells)
    claims = {claim.claim: claim for claim in audit.itertuples()}
    compared = set(cells.loc[cells["claim"].isin(claims), "column"])

    def entry(column: str, lines: list[list[Any]]) -> dict[str, Any]:
        return {
            "paper": [_published(line, claims) for line in lines] if column in compared else None,
            "rebuilt": [[_rebuilt(cell, claims.get(cell.claim)) for cell in line] for line in lines],
        }

    return {
        **cells.iloc[0][["title", "stub", "footnote"]].to_dict(),
        "simulated": bool((cells["data"] == "simulated").any()),
        "columns": [{"name": name, "compared": name in compared} for name in columns],
        "width": 1 + len(columns) + len(compared),
        "panels": [
            {
                "name": panel,
                "rows": [
                    {"label": row, "entries": [entry(name, lines.get(name, [])) for name in columns]}
                    for row, lines in rows.items()
                ],
            }
            for panel, rows in panels.items()
        ],
        "notes": _notes(audit[audit["verdict"] != verdicts.REPRODUCED]),
    }


def _published(line: list[Any], claims: dict[str, Any]) -> str:
    texts = [(claims[cell.claim].published, cell.statistic) for cell in line if cell.claim in claims]
    return " ".join(
        bracketed((text if "e" in text else f"{verdicts.printed(text):,f}").replace("-", "−"), statistic)
        for text, statistic in texts
    )


def _rebuilt(cell: Any, claim: Any) -> dict[str, str]:
    printed = verdicts.decimals(claim.published) if claim and "e" not in claim.published else 0
    return {
        "text": bracketed(number(cell.value, max(cell.digits, printed)), cell.statistic),
        "mark": "" if pd.isna(cell.mark) else cell.mark,
        "verdict": claim.verdict if claim else "",
        "note": f"{claim.verdict}. {claim.note}" if claim else cell.note,
    }


def _notes(unmatched: pd.DataFrame) -> list[dict[str, Any]]:
    """Claims that share an explanation are listed under it once."""
    own_part = r"\s*(For this number|Monte Carlo error of the difference): .*$"
    causes = unmatched["note"].str.replace(own_part, "", regex=True)
    return [
        {
            "text": cause,
            "claims": [
                {"verdict": verdict, "names": "; ".join(own) if len(own) < 4 else f"{len(own):,} numbers"}
                for verdict, own in rows.groupby("verdict")["claim"]
            ],
        }
        for cause, rows in unmatched.groupby(causes, sort=False)
        if cause
    ]

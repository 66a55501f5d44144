"""`replic explain`: finds an exhibit or a claim, and tells its chain."""

import csv
import re
from collections.abc import Mapping
from pathlib import Path

from replic.audit import layout
from replic.audit.chain import Link, chain, credit
from replic.audit.integrity import described, faults
from replic.audit.records import Record, built_records
from replic.core.errors import InputError, suggestion

_EXHIBIT = re.compile(r"reports/(?:tables|figures)/(.*)\.(?:csv|png)")


def explanation(words: list[str], folder: Path) -> tuple[str, list[str]]:
    """The text, and the faults that its files have now."""
    records = built_records(folder)
    heading, outputs = _find(words, records, folder)
    links = chain(outputs, records)
    lines = [*heading, *(line for number, link in enumerate(links, 1) for line in _told(number, link))]
    latest = links[-1].jobs[0]
    lines += ["", f"On {latest.platform}, with " + ", ".join(map(" ".join, latest.packages.items())) + "."]
    return "\n".join(lines), described(faults(outputs, records, folder), folder)


def _find(words: list[str], records: Mapping[str, Record], folder: Path) -> tuple[list[str], list[str]]:
    path = (folder / words[0]).resolve()
    if len(words) == 1 and path.is_relative_to(folder.resolve()):
        name = path.relative_to(folder.resolve()).as_posix()
        if name in records:
            return [name], [name]
    exhibits = {match[1]: output for output in records if (match := _EXHIBIT.fullmatch(output))}
    wanted = _plain(" ".join(words))
    found = [name for name in exhibits if wanted in (_plain(name), _plain(name.partition("/")[2]))]
    if len(found) == 1:
        return found, list(records[exhibits[found[0]]].outputs)
    claims = _claims(folder, exhibits)
    if not found:
        ends = {name: {_plain(name.split("/", k)[k]) for k in range(3)} for name in claims}
        found = [name for name in claims if wanted in ends[name]]
        found = found or [name for name in claims if set(wanted.split()) <= set(_plain(name).split())]
    if not found:
        raise InputError(
            f"no exhibit or claim is {' '.join(words)!r}; {suggestion('/'.join(words), [*exhibits, *claims])}"
        )
    if len(found) > 1:
        more = [f"and {len(found) - 12} more"] if len(found) > 12 else []
        raise InputError(
            "\n  ".join([f"{' '.join(words)!r} could be any of these; give one in quotes:", *found[:12], *more])
        )
    row = claims[found[0]]
    verdict = (
        f"Published {row['published']}, rebuilt {row['reproduced'] or 'n/a'}: {row['verdict']}, on {row['data']} data."
    )
    table, audit = layout.table(row["study"], row["exhibit"], "csv"), layout.result(row["study"], "audit.csv")
    source = [f"The published value is from {name}." for name in (records[audit].raw if audit in records else ())]
    return [found[0], verdict, *filter(None, [row["note"]]), *source], list(records[table].outputs)


def _claims(folder: Path, exhibits: Mapping[str, str]) -> dict[str, dict[str, str]]:
    claims: dict[str, dict[str, str]] = {}
    for study in dict.fromkeys(name.partition("/")[0] for name in exhibits):
        if (path := folder / layout.result(study, "audit.csv")).exists():
            with path.open(encoding="utf-8", newline="") as file:
                rows = [row for row in csv.DictReader(file) if f"{study}/{row.get('exhibit')}" in exhibits]
            claims |= {f"{study}/{row['exhibit']}/{row['claim']}": row for row in rows}
    return claims


def _plain(name: str) -> str:
    """So that 'wage "Table 1"' finds wage/table_1."""
    return " ".join(re.split(r"[\s/_:]+", name.casefold())).strip()


def _told(number: int, link: Link) -> list[str]:
    jobs = link.jobs
    facts = [
        *([f"{len(jobs)} jobs"] if len(jobs) > 1 else []),
        *([] if jobs[0].seed is None else [f"seed {jobs[0].seed}"]),
        f"{sum(job.seconds for job in jobs):.1f} s",
        f"{max(job.peak_memory_mb for job in jobs):,.0f} MB",
        f"started {min(job.started for job in jobs)}",
    ]
    lines = ["", f"{number}. {link.rule} ({', '.join(facts)})"]
    for name, digest in link.raw.items():
        lines += [
            f"   Raw file {name}",
            *(f"     {each}" for each in (f"SHA-256 {digest}", credit(name, digest)) if each),
        ]
    if link.ledger:
        lines.append(f"   {'rows left':>10} {'dropped':>9}")
        lines += [f"   {rows:>10,} {dropped:>9,}  {step}" for step, rows, dropped in link.ledger]
    return lines + [f"   $ {job.command}" for job in jobs]

"""`replic explain`: finds an exhibit or a claim, and tells its chain."""

import csv
import re
from collections.abc import Mapping
from pathlib import Path

from replic.audit import layout
from replic.audit.chain import Link, chain, credit, upstream
from replic.audit.integrity import definitions, described, faults
from replic.audit.records import Record, built_records, is_intact
from replic.core.errors import InputError, suggestion

_EXHIBIT = re.compile(r"reports/(?:tables|figures)/(.*)\.(?:csv|png)")


def explanation(words: list[str], folder: Path) -> tuple[str, list[str]]:
    """The text, and the faults that its files have now."""
    records = built_records(folder)
    heading, outputs, audit = _find(words, records, folder)
    links = chain(outputs, records)
    study = next((name.split("/")[1] for name in upstream(outputs, records) if name.startswith("results/")), "")
    checked = [*outputs, *audit, *definitions(study, records)]
    lines = [*heading, *(line for number, link in enumerate(links, 1) for line in _told(number, link))]
    latest = links[-1].jobs[0]
    lines += ["", f"On {latest.platform}, with " + ", ".join(map(" ".join, latest.packages.items())) + "."]
    return "\n".join(lines), described(faults(checked, records, folder), folder)


def _find(words: list[str], records: Mapping[str, Record], folder: Path) -> tuple[list[str], list[str], list[str]]:
    """The heading, the files to explain, and for a claim its study's audit."""
    path = (folder / words[0]).resolve()
    if len(words) == 1 and path.is_relative_to(folder.resolve()):
        name = path.relative_to(folder.resolve()).as_posix()
        if name in records:
            return [name], [name], []
    exhibits = {match[1]: output for output in records if (match := _EXHIBIT.fullmatch(output))}
    wanted = _plain(re.sub(r"^reports/(tables|figures)/|\.(csv|tex|pdf|png)$", "", " ".join(words)))
    if not wanted:
        raise InputError("name an exhibit, such as wage/table_1, or a claim")
    found = [name for name in exhibits if wanted in (_plain(name), _plain(name.partition("/")[2]))]
    if len(found) == 1:
        return found, list(records[exhibits[found[0]]].outputs), []
    claims = _claims(folder, records, exhibits)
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
    (file,) = records[audit].raw or records[layout.published(row["study"], None)].raw
    source = f"The published value is from {file}; `replic explain {audit}` gives the verdict's own chain."
    return [found[0], verdict, *filter(None, [row["note"]]), source], list(records[table].outputs), [audit]


def _claims(folder: Path, records: Mapping[str, Record], exhibits: Mapping[str, str]) -> dict[str, dict[str, str]]:
    claims: dict[str, dict[str, str]] = {}
    for study in dict.fromkeys(name.partition("/")[0] for name in exhibits):
        if (path := folder / (name := layout.result(study, "audit.csv"))).exists():
            if not is_intact(name, records, folder):
                raise InputError(f"{name} is not what the audit wrote; build again")
            with path.open(encoding="utf-8", newline="") as file:
                rows = [row for row in csv.DictReader(file) if f"{study}/{row['exhibit']}" in exhibits]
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

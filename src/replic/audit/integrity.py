"""Checks a build's files against the hashes that its steps recorded."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from replic.audit import layout
from replic.audit.chain import upstream
from replic.audit.records import Record, built_records, reported_studies, sha256
from replic.core.errors import InputError
from replic.data.places import located


@dataclass(frozen=True)
class Fault:
    output: str
    kind: Literal["missing", "unrecorded", "altered", "stale"]
    source: str = ""
    """The input or the code that has changed under a stale output."""


def faults(outputs: Iterable[str], records: Mapping[str, Record], folder: Path) -> list[Fault]:
    """Of the outputs and of all that they were made from."""
    found = []
    for name in upstream(outputs, records):
        digest, record = sha256(folder / name), records.get(name)
        if digest is None:
            found.append(Fault(name, "missing"))
        elif record is None:
            found.append(Fault(name, "unrecorded"))
        elif digest != record.outputs.get(name):
            found.append(Fault(name, "altered"))
        if record:
            now = {source: sha256(located(source, folder)) for source in record.raw | record.code}
            now |= {source: records[source].outputs.get(source) for source in record.inputs if source in records}
            used = record.raw | record.code | record.inputs
            found += [Fault(name, "stale", source) for source in now if now[source] != used[source]]
    return found


def relied_on(records: Mapping[str, Record], folder: Path, studies: list[str] | None = None) -> list[str]:
    """What a reader of the build is given, and all that stands behind it. By default, for every study in the folder."""
    names = [name for name in (layout.PAGE, layout.PDF, layout.AUDIT) if name in records or (folder / name).exists()]
    for kind in ("tables", "figures", "notebooks"):
        files = [
            path.relative_to(folder) for path in sorted((folder / "reports" / kind).rglob("[!.]*")) if path.is_file()
        ]
        for path in files:
            if studies is None or Path(path.parts[2]).stem in studies:
                names += [path.as_posix(), *definitions(path.parts[2], records)]
    names = upstream(names, records)
    return upstream([*names, *(each for name in names if name in records for each in records[name].outputs)], records)


def definitions(study: str, records: Mapping[str, Record]) -> list[str]:
    """The outputs whose records hold the hashes of the settings files, and of the study's own file if it has one."""
    return [name for name in (layout.SETTINGS, layout.published(study, None)) if name in records]


def require_intact(folder: Path) -> dict[str, Record]:
    """For the studies of the latest report."""
    records = built_records(folder)
    names = relied_on(records, folder, reported_studies(records) or None)
    if found := described(faults(names, records, folder), folder):
        raise InputError("\n  ".join(["this build is stale or altered; build it again first:", *found]))
    return records


def described(found: Iterable[Fault], folder: Path) -> list[str]:
    """A line for each cause."""
    says = {
        "missing": "is missing",
        "unrecorded": "has no record of a step that made it; if it is your own, move it out of the build",
        "altered": "was altered after its step wrote it",
    }
    lines, stale = [], dict[str, list[str]]()
    for fault in found:
        if fault.kind == "stale":
            stale.setdefault(fault.source, []).append(fault.output)
        else:
            lines.append(f"{fault.output} {says[fault.kind]}")
    for source, outputs in stale.items():
        state = "has changed" if located(source, folder).exists() else "is gone"
        others = f" and {len(outputs) - 1} more" if len(outputs) > 1 else ""
        lines.append(f"{source} {state} since it was used for {outputs[0]}{others}")
    return lines

"""Checks a build's files against the hashes that its steps recorded."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from replic.audit import layout
from replic.audit.chain import upstream
from replic.audit.records import Record, built_records, sha256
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


def build_faults(records: Mapping[str, Record], folder: Path) -> tuple[int, list[str]]:
    """The number of files that a build's reader relies on, and what is wrong with them."""
    names = upstream(delivered(records, folder), records)
    names = upstream([*names, *(each for name in names if name in records for each in records[name].outputs)], records)
    return len(names), described(faults(names, records, folder), folder)


def require_intact(folder: Path) -> dict[str, Record]:
    records = built_records(folder)
    if found := build_faults(records, folder)[1]:
        raise InputError("\n  ".join(["this build is stale or altered; build it again first:", *found]))
    return records


def delivered(records: Mapping[str, Record], folder: Path) -> list[str]:
    """What a reader of the build is given."""
    tops = (layout.PAGE, layout.PDF, layout.AUDIT, layout.SETTINGS)
    names = [name for name in tops if name in records or (folder / name).exists()]
    for kind in ("tables", "figures", "notebooks"):
        files = sorted((folder / "reports" / kind).rglob("[!.]*"))
        names += [path.relative_to(folder).as_posix() for path in files if path.is_file()]
    return names


def described(found: Iterable[Fault], folder: Path) -> list[str]:
    """A line for each cause."""
    says = {
        "missing": "is missing",
        "unrecorded": "has no record of a step that made it",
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

"""What a build does before Snakemake plans it: it takes the folder's lock, and clears what cannot be trusted."""

import fcntl
import json
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from replic.audit import layout
from replic.audit.chain import upstream
from replic.audit.integrity import Fault, faults
from replic.audit.records import Record, is_intact, read_records, record_path
from replic.data.places import located

_LOCK = Path(".snakemake/replic.lock")


def lock_folder() -> int:
    """Waits for any other build here. The system frees this lock when its holder dies, unlike Snakemake's own."""
    _LOCK.parent.mkdir(exist_ok=True)
    descriptor = os.open(_LOCK, os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        _say("another build is running in this folder; waiting for it")
        fcntl.flock(descriptor, fcntl.LOCK_EX)
    except OSError as error:
        _say(f"this file system has no locks ({error.strerror}); run one build at a time")
    return descriptor


def restore(targets: list[str], settings: dict[str, Any]) -> list[str]:
    """Clears the outputs that Snakemake would wrongly keep. Returns the lost files that the targets were made from.

    Snakemake never looks inside an output, and it misses a changed input whose date is not later.
    """
    for top in ("results", "reports"):
        for part in Path(top).rglob(".*.part"):
            part.unlink(missing_ok=True)
    records = read_records(Path())
    if records and not any(Path(".snakemake/metadata").glob("*")):
        _say("Snakemake has no note of the settings behind these results, so they will be rebuilt")
        _discard({name for name in records if is_intact(name, records, Path())}, records)
    # The exhibits of an estimate that a study file no longer has.
    folders = {Path(name).parent for name in targets if name.startswith(("reports/tables/", "reports/figures/"))}
    dropped = {name for name in records if Path(name).parent in folders and name not in targets}
    _discard({name for name in dropped if is_intact(name, records, Path())}, records)
    records = read_records(Path()) if dropped else records
    found = [
        fault for fault in faults([*targets, layout.SETTINGS, *records], records, Path()) if Path(fault.output).exists()
    ]
    for fault in found:
        if fault.kind in ("altered", "unrecorded"):
            _set_aside(fault)
    unseen = [fault for fault in found if fault.kind == "stale" and _looks_fresh(fault)]
    for source in dict.fromkeys(fault.source for fault in unseen):
        _say(f"{source} has changed, though its date has not moved on; what was made from it will be rebuilt")
    _discard({fault.output for fault in unseen}, records)
    # So that a build of one exhibit with other settings leaves the report visibly out of date.
    if (stored := Path(layout.SETTINGS)).exists() and json.loads(stored.read_bytes()) != settings:
        stored.unlink()
    return [name for name in upstream(targets, records) if not Path(name).exists()]


def _looks_fresh(fault: Fault) -> bool:
    source, output = located(fault.source), Path(fault.output)
    return source.exists() and output.exists() and source.stat().st_mtime <= output.stat().st_mtime


def _set_aside(fault: Fault) -> None:
    """Someone's edit is kept, and so is any earlier one."""
    kept = Path(layout.ALTERED, fault.output)
    kept.parent.mkdir(parents=True, exist_ok=True)
    while kept.exists():
        kept = kept.with_stem(f"{kept.stem}+")
    Path(fault.output).replace(kept)
    _say(f"{fault.output} is not what a step recorded; it is now {kept}, and a build of its study remakes it")


def _discard(outputs: set[str], records: Mapping[str, Record]) -> None:
    """With all that follows from them, latest first, so that no target still looks finished."""
    order = upstream(records, records)
    for name in order:
        if name in records and outputs & records[name].inputs.keys():
            outputs.add(name)
    for name in reversed(order):
        if name in outputs and name in records and name.startswith(("results/", "reports/")):
            Path(name).unlink(missing_ok=True)
            Path(record_path(name)).unlink(missing_ok=True)


def _say(message: str) -> None:
    print(f"Notice: {message}", file=sys.stderr, flush=True)

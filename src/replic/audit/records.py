"""What a step records of itself as it runs: one JSON file for each of its outputs."""

import hashlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from replic.audit import layout
from replic.core.errors import InputError


class Record(BaseModel):
    """Files are keyed by their portable names, and their values are SHA-256 hashes."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    version: Literal[1] = 1
    rule: str
    command: str
    settings: dict[str, str]
    seed: int | None
    raw: dict[str, str]
    """Inputs that no step made."""
    inputs: dict[str, str]
    outputs: dict[str, str]
    code: dict[str, str]
    ledger: list[tuple[str, int, int]]
    """For a cleaning step: what it did, the rows left, the rows dropped."""
    packages: dict[str, str]
    platform: str
    started: str
    seconds: float
    cpu_seconds: float
    peak_memory_mb: float


def record_path(output: str) -> str:
    return f"{layout.PROVENANCE}/{output}.json"


def read_records(folder: Path) -> dict[str, Record]:
    """By output. A damaged record counts as none."""
    home, records = folder / layout.PROVENANCE, {}
    for path in sorted(home.rglob("*.json")):
        try:
            records[path.relative_to(home).as_posix().removesuffix(".json")] = Record.model_validate_json(
                path.read_bytes()
            )
        except ValidationError as error:
            if any(each["loc"] == ("version",) for each in error.errors()):
                raise InputError(f"{path} was written by a later replic; upgrade to read it") from None
    return records


def built_records(folder: Path) -> dict[str, Record]:
    if not (records := read_records(folder)):
        raise InputError(f"there is no build in {folder.resolve()}; make one with `make` or `replic run`")
    return records


def reported_studies(records: Mapping[str, Record]) -> list[str]:
    """Those of the latest report. The folder may also hold the exhibits of earlier builds' studies."""
    inputs = records[layout.PAGE].inputs if layout.PAGE in records else {}
    return [Path(name).parent.name for name in inputs if name.endswith("section.json")]


def is_intact(name: str, records: Mapping[str, Record], folder: Path) -> bool:
    """Whether the file is as a step recorded it."""
    return name in records and sha256(folder / name) == records[name].outputs.get(name)


def sha256(path: Path) -> str | None:
    """None if there is no such file."""
    if not path.is_file():
        return None
    status = path.stat()
    return _digest(path.absolute(), status.st_ctime_ns, status.st_size)


@cache
def _digest(path: Path, *_state: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

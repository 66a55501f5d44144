"""A build's numbers and what they were made from: what reports/expected/ stores, and what comparisons read."""

import hashlib
import json
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, ValidationError

from replic.audit import layout
from replic.audit.chain import chain
from replic.audit.records import Record, built_records, sha256
from replic.core.errors import InputError
from replic.data.places import EXTERNAL
from replic.data.storage import read_table, table_bytes, write_atomically

MANIFEST = "manifest.json"


class Origin(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    recipe: str
    """A digest of the settings of every step behind the exhibit."""
    raw: dict[str, str]

    @property
    def external(self) -> dict[str, str]:
        return {name: digest for name, digest in self.raw.items() if name.startswith(EXTERNAL)}


class Manifest(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    version: Literal[1] = 1
    settings: dict[str, Any]
    packages: dict[str, str]
    platform: str
    exhibits: dict[str, Origin]
    """By a name such as tables/wage/table_1."""


@dataclass(frozen=True)
class Snapshot:
    manifest: Manifest
    numbers: dict[str, pd.DataFrame]
    """A table, or for a figure a summary of each column that it is drawn from."""
    audit: pd.DataFrame
    code: dict[str, str]
    pictures: dict[str, str | None]
    """Like ``code``, hashes that are not stored: they change when no number does."""

    def files(self) -> dict[str, bytes]:
        tables = {f"{name}.csv": table_bytes(table, ".csv") for name, table in self.numbers.items()}
        manifest = self.manifest.model_dump_json(indent=1).encode() + b"\n"
        return tables | {"audit.csv": table_bytes(self.audit, ".csv"), MANIFEST: manifest}

    def save(self, folder: Path) -> None:
        for kind in ("tables", "figures"):
            shutil.rmtree(folder / kind, ignore_errors=True)
        for name, content in self.files().items():
            write_atomically(folder / name, content)


def stored_snapshot(folder: Path) -> Snapshot:
    try:
        manifest = Manifest.model_validate_json((folder / MANIFEST).read_bytes())
        numbers = {name: read_table(folder / f"{name}.csv") for name in manifest.exhibits}
        return Snapshot(manifest, numbers, read_table(folder / "audit.csv"), {}, {})
    except ValidationError as error:
        later = any(each["loc"] == ("version",) for each in error.errors())
        cause = "was written by a later replic; upgrade to read it" if later else "is damaged"
        raise InputError(f"{folder / MANIFEST} {cause}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the reference results in {folder}: {error}") from None


def build_snapshot(folder: Path, studies: list[str] | None = None) -> Snapshot:
    records = built_records(folder)
    outputs = {
        name: output
        for name, output in exhibit_outputs(records).items()
        if (folder / output).exists() and (studies is None or name.split("/")[1] in studies)
    }
    jobs = [job for link in chain(outputs.values(), records) for job in link.jobs] or list(records.values())
    latest, settings = max(jobs, key=lambda job: job.started), folder / layout.SETTINGS
    manifest = Manifest(
        settings=json.loads(settings.read_bytes()) if settings.exists() else {},
        packages=latest.packages,
        platform=latest.platform,
        exhibits={name: _origin(output, records) for name, output in outputs.items()},
    )
    figures = {name: output for name, output in outputs.items() if name.startswith("figures/")}
    numbers = {
        name: _summary(records[output], folder) if name in figures else _read(folder / output)
        for name, output in outputs.items()
    }
    audit = _read(folder / layout.AUDIT)
    return Snapshot(
        manifest,
        numbers,
        audit if "exhibit" in audit else pd.DataFrame(columns=["study", "exhibit"]),
        {name: digest for job in jobs for name, digest in job.code.items()},
        {name: sha256(folder / output) for name, output in figures.items()},
    )


def exhibit_outputs(records: Mapping[str, Record]) -> dict[str, str]:
    """One file of each exhibit, by the exhibit's name."""
    kinds = {"reports/tables/": ".csv", "reports/figures/": ".png"}
    return {
        output.removeprefix("reports/").removesuffix(suffix): output
        for start, suffix in kinds.items()
        for output in records
        if output.startswith(start) and output.endswith(suffix)
    }


def _origin(output: str, records: Mapping[str, Record]) -> Origin:
    links = chain([output], records)
    recipe = {}
    for link in links:
        # However the draws were cut into chunks.
        ends = [int(job.settings.get("chunk", "0").rpartition("-")[2]) for job in link.jobs]
        recipe[link.rule] = [max(ends), *sorted({json.dumps(job.settings | {"chunk": ""}) for job in link.jobs})]
    digest = hashlib.sha256(json.dumps(recipe, sort_keys=True).encode()).hexdigest()
    return Origin(recipe=digest[:16], raw={name: each for link in links for name, each in link.raw.items()})


def _summary(record: Record, folder: Path) -> pd.DataFrame:
    rows = []
    for name in record.inputs:
        for column, series in _read(folder / name).select_dtypes("number").items():
            values = series.to_numpy(float, na_value=np.nan)
            if len(values := values[np.isfinite(values)]):
                # Sizes, since a mean near zero has no relative accuracy. The tilt notices a change of order or sign.
                tilted = np.average(values - values.min(), weights=np.arange(1, len(values) + 1))
                facts = len(values), values.min(), values.max(), np.abs(values).mean(), values.std(), tilted
                rows.append((f"{Path(name).name}: {column}", *(float(f"{each:.10g}") for each in facts)))
    return pd.DataFrame(rows, columns=["row", "count", "least", "most", "mean_size", "std_dev", "tilted_mean"])


def _read(path: Path) -> pd.DataFrame:
    """A lost or ruined file is the hash check's to report."""
    try:
        return read_table(path)
    except (OSError, ValueError):
        return pd.DataFrame()

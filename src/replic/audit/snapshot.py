"""A build's numbers and what they were made from: what reports/expected/ stores, and what comparisons read."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, ValidationError

from replic.audit import layout
from replic.audit.chain import chain
from replic.audit.claims import COLUMNS
from replic.audit.records import Record, built_records, reported_studies, sha256
from replic.core.errors import InputError
from replic.data.places import EXTERNAL
from replic.data.storage import read_table, table_bytes, write_atomically

MANIFEST = "manifest.json"
_DRAWS = ("chunk", "draws", "quick")


class Origin(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    recipe: str
    """A digest of the settings of every step behind the exhibit, but for the numbers of draws."""
    draws: str
    """A digest of those."""
    raw: dict[str, str]

    @property
    def external(self) -> dict[str, str]:
        return {name: digest for name, digest in self.raw.items() if name.startswith(EXTERNAL)}


class Manifest(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    version: Literal[1] = 1
    settings: dict[str, dict[str, Any]]
    """By study. Empty for one that is left from an earlier build."""
    audited: list[str]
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
        """Replaces the reference results of this snapshot's studies, and keeps those of the others."""
        merged, gone = self, []
        if (folder / MANIFEST).exists():
            old, own = stored_snapshot(folder), self.manifest.settings
            kept = {name: each for name, each in old.manifest.exhibits.items() if name.split("/")[1] not in own}
            changes = {
                "settings": old.manifest.settings | own,
                "audited": sorted({*old.manifest.audited} - {*own} | {*self.manifest.audited}),
                "exhibits": dict(sorted((kept | self.manifest.exhibits).items())),
            }
            audit = pd.concat([old.audit[~old.audit["study"].isin(own)], self.audit])
            merged = replace(self, manifest=self.manifest.model_copy(update=changes), audit=audit)
            gone = [name for name in old.numbers if name not in merged.manifest.exhibits]
        for name, content in merged.files().items():
            write_atomically(folder / name, content)
        for name in gone:
            (folder / f"{name}.csv").unlink()


def stored_snapshot(folder: Path) -> Snapshot:
    try:
        manifest = Manifest.model_validate_json((folder / MANIFEST).read_bytes())
        numbers = {name: read_table(folder / f"{name}.csv") for name in manifest.exhibits}
        audit = read_table(folder / "audit.csv")
    except ValidationError as error:
        later = any(each["loc"] == ("version",) for each in error.errors())
        cause = "was written by a later replic; upgrade to read it" if later else "is damaged"
        raise InputError(f"{folder / MANIFEST} {cause}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the reference results in {folder}: {error}") from None
    if list(audit) != COLUMNS:
        raise InputError(f"{folder / 'audit.csv'} is damaged: its columns must be {', '.join(COLUMNS)}")
    return Snapshot(manifest, numbers, audit, {}, {})


def build_snapshot(folder: Path, reported_only: bool = False) -> Snapshot:
    """A lost or ruined file counts as empty here. It is the hash check's to report."""
    records = built_records(folder)
    outputs = {name: output for name, output in exhibit_outputs(records).items() if (folder / output).exists()}
    present = sorted({name.split("/")[1] for name in outputs})
    current = reported_studies(records) or present
    outputs = {name: output for name, output in outputs.items() if name.split("/")[1] in current or not reported_only}
    if not outputs:
        raise InputError(f"there is no exhibit in {folder.resolve()}; build them with `make` or `replic run`")
    jobs = [job for link in chain(outputs.values(), records) for job in link.jobs]
    latest = max(jobs, key=lambda job: job.started)
    audits = records[layout.AUDIT].inputs if layout.AUDIT in records else {}
    manifest = Manifest(
        settings={
            study: _settings(study, folder) if study in current else {}
            for study in (current if reported_only else present)
        },
        audited=sorted(Path(name).parent.name for name in audits),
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
        audit if list(audit) == COLUMNS else pd.DataFrame(columns=COLUMNS),
        {name: digest for job in jobs for name, digest in job.code.items()},
        {name: sha256(folder / output) for name, output in figures.items()},
    )


def _settings(study: str, folder: Path) -> dict[str, Any]:
    """Those that can bear on the study's numbers."""
    try:
        settings = json.loads((folder / layout.SETTINGS).read_bytes())
        own = settings[study] if isinstance(settings.get(study), dict) else {}
        return {key: settings[key] for key in ("preset", "seed")} | {f"{study}.{key}": own[key] for key in own}
    except (OSError, ValueError, KeyError):
        return {}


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
    recipe, draws = {}, {}
    for link in links:
        others = {json.dumps({k: v for k, v in job.settings.items() if k not in _DRAWS}) for job in link.jobs}
        # However the draws were cut into chunks.
        last = max(int(job.settings.get("chunk", "0").rpartition("-")[2]) for job in link.jobs)
        recipe[link.rule], draws[link.rule] = sorted(others), [last, *map(link.jobs[0].settings.get, _DRAWS[1:])]
    digests = [hashlib.sha256(json.dumps(each, sort_keys=True).encode()).hexdigest()[:16] for each in (recipe, draws)]
    raw = {Path(name).name if name[0] == "/" else name: each for link in links for name, each in link.raw.items()}
    return Origin(recipe=digests[0], draws=digests[1], raw=raw)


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
    try:
        return read_table(path)
    except (OSError, ValueError):
        return pd.DataFrame()

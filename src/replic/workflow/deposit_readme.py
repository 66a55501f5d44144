"""A deposit's README, with the items of the Data and Code Availability Standard."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from replic.audit import layout
from replic.audit.chain import chain
from replic.audit.records import Record, reported_studies, sha256
from replic.audit.snapshot import Manifest, exhibit_outputs
from replic.data import sources
from replic.data.places import EXTERNAL, located
from replic.report.section import Section
from replic.studies.custom.file import StudyFile


@dataclass(frozen=True)
class DataFile:
    path: str
    """Where it is, or goes, in the unpacked archive."""
    title: str
    citation: str
    access: str
    sha256: str
    included: bool
    fetch: str = ""

    @classmethod
    def of_user(cls, path: str, raw: Path, study: StudyFile) -> "DataFile":
        shared, title = study.data.redistribute, f"The {'SIMULATED ' * study.data.simulated}data of “{study.title}”"
        access = "Included by its depositor." if shared else "Not included: get it from its source, and put it there."
        return cls(path, title, study.data.source or "not stated", access, sha256(raw) or "", shared)


def catalogued_data(manifest: Manifest) -> list[DataFile]:
    raw = {name: digest for origin in manifest.exhibits.values() for name, digest in origin.raw.items()}
    bundled = {each.path: each for each in sources.BUNDLED.values()}
    external = {name: each for each in sources.EXTERNAL.values() for name in (each.file, *each.other_names)}
    files = []
    for name, digest in sorted(raw.items()):
        file = name.removeprefix(EXTERNAL)
        if known := bundled.get(located(name)):
            access = f"Included. From {known.origin}. Licence: {known.licence}."
            path = f"src/replic/data/bundled/{known.path.name}"
            files.append(DataFile(path, known.title, known.citation, access, digest, True))
        elif source := external.get(file):
            access = "Not included: it is public and free, but its terms of redistribution are unconfirmed."
            files.append(
                DataFile(f"data/raw/{file}", source.title, source.citation, access, digest, False, source.name)
            )
        elif file.startswith("rural_") and name.startswith(EXTERNAL):
            access = "Not included: it is not public. Ask the authors of the rural papers, and put it there."
            files.append(
                DataFile(f"data/raw/{file}", "French municipalities", "Cardot and Musolesi", access, digest, False)
            )
    return files


def readme(
    folder: Path, settings: dict[str, Any], manifest: Manifest, records: Mapping[str, Record], data: list[DataFile]
) -> str:
    studies = reported_studies(records)
    sections = [Section.model_validate_json((folder / layout.result(s, "section.json")).read_bytes()) for s in studies]
    notebooks = [layout.notebook(study) for study in studies]
    jobs = [job for link in chain([layout.PAGE, layout.PDF, *notebooks], records) for job in link.jobs]
    programs = []
    for name, output in exhibit_outputs(records).items():
        if name in manifest.exhibits:
            links = chain([output], records)
            steps = list(dict.fromkeys(link.jobs[0].command.split()[2] for link in links))
            programs.append((output, steps, any(link.jobs[0].seed is not None for link in links)))
    environment = Environment(
        loader=PackageLoader("replic.report"), undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    environment.filters["text"] = lambda text: re.sub(r"([\\`*_\[\]<>|#&])", r"\\\1", " ".join(text.split()))
    return environment.get_template("deposit.md").render(
        sections=sections,
        manifest=manifest,
        settings=settings,
        data=data,
        fetch=[each.fetch for each in data if each.fetch],
        programs=programs,
        jobs=len(jobs),
        seconds=sum(job.cpu_seconds for job in jobs),
        longest=max(jobs, key=lambda job: job.seconds),
        largest=max(jobs, key=lambda job: job.peak_memory_mb),
        megabytes=sum((folder / name).stat().st_size for job in jobs for name in job.outputs) / 1e6,
        date=max(job.started for job in jobs)[:10],
    )

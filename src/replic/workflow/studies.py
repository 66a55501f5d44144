"""The studies of a build: the built-in ones, and those of the user's study files."""

from pathlib import Path
from typing import Any, NamedTuple

from replic.core.errors import InputError, require_choice
from replic.report import layout
from replic.studies.custom.file import StudyFile, data_path, load_study, study_name
from replic.studies.outline import exhibits
from replic.workflow.rules import options
from replic.workflow.settings import STUDIES, Settings

_RULE_NAMES = ("all", "audit", "audit_study", "narrate", "render_page", "run_notebook")


class Own(NamedTuple):
    file: Path
    described: StudyFile
    data: Path


def own_studies(settings: Settings) -> dict[str, Own]:
    studies: dict[str, Own] = {}
    for file in map(Path, settings.study_files):
        if (name := study_name(file)) in (*STUDIES, *studies, *_RULE_NAMES):
            raise InputError(f"the name {name!r} is taken; rename {file}")
        described = load_study(file)
        studies[name] = Own(file, described, data_path(file, described))
    return studies


def selected(settings: Settings, own: dict[str, Own]) -> list[str]:
    known = [*STUDIES, *own]
    for name in settings.studies or []:
        require_choice("study", name, known)
    return list(dict.fromkeys(settings.studies or known))


def own_outputs(study: str, name: str) -> dict[str, str]:
    files = {kind: layout.table(study, name, kind) for kind in ("csv", "tex")} | {"cells": layout.cells(study, name)}
    return files | {kind: layout.figure(study, f"{name}-figure", kind) for kind in ("pdf", "png")}


def exhibit_paths(own: dict[str, Own], study: str, kind: str | None = None) -> list[str]:
    """The files of a study's exhibits: all of them, or those of one kind, such as 'png' or 'cells'."""
    if study in own:
        outputs = [own_outputs(study, name) for name in own[study].described.estimates]
    else:
        outputs = [exhibit.outputs for exhibit in exhibits(study)]
    return [path for files in outputs for key, path in files.items() if kind in (None, key)]


def cleaning_options(described: StudyFile, wildcards: Any) -> list[str]:
    """A function of the wildcards, because Snakemake would read braces in a plain parameter as wildcards."""
    content = described.model_dump(mode="json", exclude_defaults=True)
    return options(reading=content["data"], steps=content.get("steps", []))


def estimate_options(described: StudyFile, name: str, settings: Settings, wildcards: Any) -> list[str]:
    entry = described.estimates[name].model_dump(mode="json", exclude_defaults=True)
    simulated, quick = described.data.simulated, settings.preset == "quick"
    return options(name=name, entry=entry, simulated=simulated, seed=settings.seed, quick=quick)

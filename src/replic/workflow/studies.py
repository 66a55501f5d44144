"""The studies of a build: the built-in ones, and those of the user's study files."""

from pathlib import Path
from typing import Any, NamedTuple

from replic.core.errors import InputError, require_choice
from replic.studies.custom.file import StudyFile, data_path, load_study, study_name
from replic.studies.outline import Exhibit, exhibits
from replic.workflow.rules import options
from replic.workflow.settings import STUDIES, Settings

_RULE_NAMES = ("all", "audit", "audit_study", "narrate", "render_page", "render_pdf", "store_settings", "run_notebook")
_ABOUT_THE_DATA = ("file", "bundled", "source", "simulated", "redistribute")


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


def own_table(study: str, name: str) -> dict[str, str]:
    return Exhibit(study, name, "tables", ()).outputs


def own_figure(study: str, name: str) -> dict[str, str]:
    return Exhibit(study, f"{name}-figure", "figures", ()).outputs


def exhibit_paths(own: dict[str, Own], study: str, kind: str | None = None) -> list[str]:
    """The files of a study's exhibits: all of them, or those of one kind, such as 'png' or 'cells'."""
    if study in own:
        outputs = [files(study, name) for name in own[study].described.estimates for files in (own_table, own_figure)]
    else:
        outputs = [exhibit.outputs for exhibit in exhibits(study)]
    return [path for files in outputs for key, path in files.items() if kind in (None, key)]


def cleaning_options(described: StudyFile, wildcards: Any) -> list[str]:
    """A function of the wildcards, because Snakemake would read braces in a plain parameter as wildcards."""
    content = described.model_dump(mode="json", exclude_defaults=True)
    reading = {key: value for key, value in content["data"].items() if key not in _ABOUT_THE_DATA}
    return options(reading=reading, steps=content.get("steps", []))


def figure_options(described: StudyFile, name: str, settings: Settings, wildcards: Any) -> list[str]:
    return _fit_options(described, name, settings, {"title", "table", "table_options"})


def estimate_options(described: StudyFile, name: str, settings: Settings, wildcards: Any) -> list[str]:
    spread = any(claim.column != "Estimate" for claim in described.estimates[name].published)
    return [*_fit_options(described, name, settings, set()), *options(name=name, spread=spread)]


def _fit_options(described: StudyFile, name: str, settings: Settings, unused: set[str]) -> list[str]:
    entry = described.estimates[name].model_dump(mode="json", exclude_defaults=True, exclude={"published", *unused})
    simulated, quick = described.data.simulated, settings.preset == "quick"
    return options(entry=entry, simulated=simulated, seed=settings.seed, quick=quick)


def settings_options(settings: Settings, wildcards: Any) -> list[str]:
    return options(settings=settings.model_dump(mode="json"))

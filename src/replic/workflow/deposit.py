"""`replic package`: an archive that builds and verifies by itself."""

import io
import json
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from markupsafe import escape

from replic.audit import layout
from replic.audit.integrity import relied_on, require_intact
from replic.audit.records import Record, reported_studies
from replic.audit.snapshot import build_snapshot
from replic.core.errors import InputError, Notices
from replic.data.places import PACKAGE, SHIPPED, located
from replic.data.storage import write_atomically
from replic.studies.custom.file import data_path, load_study
from replic.workflow.deposit_readme import DataFile, catalogued_data, readme
from replic.workflow.settings import STUDIES

# By pattern, since a user's data may lie anywhere among these files.
_WORKFLOW = (
    *("Snakefile", "workflow/**/*.smk", "workflow/**/*.py", "workflow/envs/*.yaml", "profiles/*/config.yaml"),
    *("config/quick.yaml", *(f"config/published/{study}.csv" for study in STUDIES), "notebooks/*.py"),
)
_SET_UP = ("Makefile", "pyproject.toml", "requirements.lock", "LICENSE", "docs/*.md", "docs/*.png", "examples/*.yaml")
_SOURCE = ("**/*.py", "py.typed", "report/templates/*", "data/bundled/*.csv.gz")
_PAGE, _MARK = "deposited/index.html", b"A replic deposit"


def write_deposit(folder: Path, archive: Path) -> list[str]:
    """Returns the data files that the build used and the archive does not hold."""
    if archive.suffix != ".zip":
        raise InputError(f"the archive's name must end in .zip, not {archive.name!r}")
    if archive.exists() and not (archive.is_file() and archive.read_bytes().endswith(_MARK)):
        raise InputError(f"{archive} exists and is not an earlier deposit; choose another name")
    records = require_intact(folder)
    if not all(name in records for name in (layout.PAGE, layout.PDF)):
        raise InputError(f"{folder.resolve()} has no report yet; finish the build with `make` or `replic run`")
    snakefile = next(name for name in records[layout.SETTINGS].raw if name.endswith("Snakefile"))
    files = _tree(located(snakefile, folder).parent, _WORKFLOW) | _tree(SHIPPED, _SET_UP)
    files |= {f"src/replic/{k}": v for k, v in _tree(PACKAGE, _SOURCE).items() if not k.startswith("project/")}

    studies, snapshot = reported_studies(records), build_snapshot(folder, reported_only=True)
    files |= {f"{layout.EXPECTED}/{name}": content for name, content in snapshot.files().items()}
    for name in relied_on(records, folder, studies):
        if name.startswith("reports/"):
            files[name.replace("reports/", "deposited/", 1)] = (folder / name).read_bytes()
    data, settings = catalogued_data(snapshot.manifest), json.loads((folder / layout.SETTINGS).read_bytes())
    own = [folder / name for name in settings["study_files"] if Path(name).stem in studies]
    for path in own:
        data += _add_study(path, files)
        _hide_location(path.stem, records, files)
    settings["study_files"] = [f"studies/{path.stem}.yaml" for path in own]
    files["config/config.yaml"] = _yaml("The settings of the deposited build.", settings)
    if settings["preset"] == "quick":
        files["config/quick.yaml"] = _yaml("The deposited build's preset is written out in config.yaml.", {})
    files["README.md"] = readme(folder, settings, snapshot.manifest, records, data).encode()

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as bundle:
        bundle.comment = _MARK
        for name in sorted(files):
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            bundle.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    write_atomically(archive, buffer.getvalue())
    return [each.path for each in data if not each.included]


def _hide_location(study: str, records: Mapping[str, Record], files: dict[str, bytes]) -> None:
    """The page names a file outside the build's folder by its whole path, which is the depositor's own business."""
    for name in records[layout.result(study, "rows.parquet")].raw:
        if Path(name).is_absolute():
            new = f"data/{study}/{Path(name).name}"
            files[_PAGE] = files[_PAGE].replace(escape(name).encode(), escape(new).encode())


def _add_study(path: Path, files: dict[str, bytes]) -> list[DataFile]:
    """A user's data go in only if their study file says that they may."""
    study = load_study(path)
    content, used = study.model_dump(exclude_defaults=True), []
    if study.data.file:
        raw = data_path(path, study)
        name = f"data/{path.stem}/{raw.name}"
        content["data"]["file"] = f"../{name}"
        if study.data.redistribute:
            files[name] = raw.read_bytes()
        if not study.data.source:
            Notices().add(f"{path} has no `data.source`, so the README cannot say where its data come from")
        used = [DataFile.of_user(name, raw, study)]
    files[f"studies/{path.stem}.yaml"] = _yaml("A study file of the deposited build.", content)
    return used


def _tree(root: Path, patterns: tuple[str, ...]) -> dict[str, bytes]:
    paths = [path for pattern in patterns for path in root.glob(pattern) if path.is_file()]
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}


def _yaml(comment: str, content: dict[str, Any]) -> bytes:
    return f"# {comment}\n{yaml.safe_dump(content, sort_keys=False, allow_unicode=True)}".encode()

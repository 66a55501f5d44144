"""`replic package`: an archive that builds and verifies by itself."""

import io
import zipfile
from pathlib import Path, PurePosixPath
from typing import Any

import yaml

from replic.audit import layout
from replic.audit.integrity import delivered, require_intact
from replic.audit.snapshot import build_snapshot
from replic.core.errors import InputError
from replic.data.places import PACKAGE, SHIPPED, located
from replic.data.storage import write_atomically
from replic.studies.custom.file import data_path, load_study
from replic.workflow.deposit_readme import DataFile, catalogued_data, readme

_WORKFLOW = ("Snakefile", "workflow", "profiles", "config", "notebooks", "examples")
_SET_UP = ("Makefile", "pyproject.toml", "requirements.lock", "LICENSE", "docs")


def write_deposit(folder: Path, archive: Path) -> list[str]:
    """Returns the data files that the build used and the archive does not hold."""
    if archive.suffix != ".zip":
        raise InputError(f"the archive's name must end in .zip, not {archive.name!r}")
    records = require_intact(folder)
    if not all(name in records and (folder / name).exists() for name in (layout.PAGE, layout.PDF)):
        raise InputError(f"{folder.resolve()} has no report yet; finish the build with `make` or `replic run`")
    snakefile = next(name for name in records[layout.SETTINGS].raw if name.endswith("Snakefile"))
    files = _tree(located(snakefile, folder).parent, _WORKFLOW) | _tree(SHIPPED, _SET_UP)
    source = _tree(PACKAGE, tuple(path.name for path in PACKAGE.iterdir() if path.name != "project"))
    files |= {f"src/replic/{name}": content for name, content in source.items()}

    studies = [Path(name).parent.name for name in records[layout.PAGE].inputs if name.endswith("section.json")]
    snapshot = build_snapshot(folder, studies)
    data = catalogued_data(snapshot.manifest)
    own = [folder / name for name in snapshot.manifest.settings["study_files"] if Path(name).stem in studies]
    for path in own:
        data += _add_study(path, files)
    settings = snapshot.manifest.settings | {"study_files": [f"studies/{path.stem}.yaml" for path in own]}
    files["config/config.yaml"] = _yaml("The settings of the deposited build.", settings)
    if settings["preset"] == "quick":
        files["config/quick.yaml"] = _yaml("The deposited build's preset is written out in config.yaml.", {})
    files |= {f"{layout.EXPECTED}/{name}": content for name, content in snapshot.files().items()}
    for name in delivered(records, folder):
        if name.startswith("reports/") and (name.count("/") == 1 or Path(name.split("/")[2]).stem in studies):
            files[name.replace("reports/", "deposited/", 1)] = (folder / name).read_bytes()
    files["README.md"] = readme(folder, studies, snapshot.manifest, records, data).encode()

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as bundle:
        for name in sorted(files):
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            bundle.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    write_atomically(archive, buffer.getvalue())
    return [each.path for each in data if not each.included]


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
        used = [DataFile.of_user(name, raw, study)]
    files[f"studies/{path.stem}.yaml"] = _yaml("A study file of the deposited build.", content)
    return used


def _tree(root: Path, names: tuple[str, ...]) -> dict[str, bytes]:
    paths = [path for name in names for path in [root / name, *(root / name).rglob("*")] if path.is_file()]
    named = {path.relative_to(root).as_posix(): path for path in paths}
    return {
        name: path.read_bytes()
        for name, path in named.items()
        if not any(part.startswith(".") or part == "__pycache__" for part in PurePosixPath(name).parts)
        # A user's data may lie beside the examples.
        and (
            not name.startswith(("examples/", "notebooks/", "config/"))
            or name.endswith((".yaml", ".py"))
            or name.startswith("config/published/")
        )
    }


def _yaml(comment: str, content: dict[str, Any]) -> bytes:
    return f"# {comment}\n{yaml.safe_dump(content, sort_keys=False, allow_unicode=True)}".encode()

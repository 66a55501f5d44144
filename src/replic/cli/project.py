"""`replic run`, `replic init` and `replic new`."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from replic.cli import options
from replic.core.errors import InputError
from replic.data.places import SHIPPED

_PARTS = ("Snakefile", "workflow", "profiles", "config", "notebooks", "examples")


def run(
    what: Annotated[list[str] | None, typer.Argument(help="Study files, or built-in studies. By default all.")] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Few bootstrap draws.")] = False,
    cores: Annotated[int | None, typer.Option(min=1, help="By default all.")] = None,
    config: Annotated[list[str] | None, typer.Option(metavar="KEY=VALUE", help="A setting; repeat it.")] = None,
) -> None:
    """Build the report in this folder, with its own copy of the workflow if it has one.

    \b
    replic run --quick
    replic run my_study.yaml
    """
    from replic.report.summary import build_summary
    from replic.studies.custom.file import data_path, load_study

    files = [Path(name) for name in what or [] if name.endswith((".yaml", ".yml"))]
    for file in files:
        data_path(file, load_study(file))
    settings = [*(config or []), *(["preset=quick"] if quick else [])]
    if what:
        studies = [Path(name).stem if Path(name) in files else name for name in what]
        settings += [f"studies={json.dumps(studies)}", f"study_files={json.dumps(list(map(str, files)))}"]
    own = Path("workflow/rules/audit.smk").is_file() and Path("Snakefile").is_file()
    command = [sys.executable, "-m", "snakemake", "--snakefile", str((Path() if own else SHIPPED) / "Snakefile")]
    command += ["--cores", str(cores or "all"), "--quiet", "rules", "host"]
    status = subprocess.run(
        [*command, *(["--config", *settings] if settings else [])], stdout=sys.stderr, check=False
    ).returncode
    if status:
        raise InputError("the build failed; the cause is above, and in logs/")
    print(build_summary(Path()))


def init(folder: Annotated[Path, typer.Argument(help="By default this folder.")] = Path()) -> None:
    """Write an editable copy of the workflow: rules, settings, published numbers, notebooks and example studies."""
    if taken := [name for name in _PARTS if (folder / name).exists()]:
        raise InputError(f"{folder.resolve()} already has {', '.join(taken)}; nothing was written")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in _PARTS:
            source = SHIPPED / name
            if source.is_dir():
                shutil.copytree(source, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
            else:
                shutil.copyfile(source, folder / name)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error}") from None
    print(f"Wrote the workflow to {folder.resolve()}. Build it there with `replic run`.")


def new(
    file: options.File,
    study: Annotated[Path, typer.Argument(help="The study file to write.")] = Path("my_study.yaml"),
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
) -> None:
    """Write a commented study file for a data file.

    \b
    replic new survey.dta my_study.yaml
    """
    from replic.data.readers import read_data
    from replic.studies.custom.file import study_name
    from replic.studies.custom.template import starting_file

    study_name(study)
    if study.suffix not in (".yaml", ".yml") or study.exists():
        raise InputError(f"{study} must be a new file that ends in .yaml")
    data = read_data(file, sheet=sheet, encoding=encoding, decimal=decimal)
    text = starting_file(
        data, os.path.relpath(file, study.parent), {"sheet": sheet, "encoding": encoding, "decimal": decimal}
    )
    try:
        study.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write {study}: {error.strerror}") from None
    print(f"Wrote {study}. Edit it, then build it with `replic run`.")

import time
from functools import partial
from pathlib import Path

from snakemake.utils import min_version

from replic.audit import layout
from replic.cli.warm import start_server
from replic.data.sources import BUNDLED
from replic.report.summary import build_summary
from replic.studies.outline import exhibits, narrative_inputs
from replic.workflow.dependencies import source_files, used_by
from replic.workflow.guard import lock_folder, restore
from replic.workflow.rules import (
    builds_here,
    chunks,
    companion,
    external,
    files,
    find_own_command,
    options,
    plain_errors,
    stop_polling,
)
from replic.workflow.settings import STUDIES, load_settings
from replic.workflow.studies import exhibit_paths, own_studies, selected

min_version("9.27")

ROOT = Path(workflow.basedir)
ENVIRONMENT = str(ROOT / "workflow/envs/replic.yaml")
STARTED = time.time()
find_own_command()
with plain_errors():
    settings = load_settings(ROOT / "config", config)
    OWN = own_studies(settings)
    SELECTED = selected(settings, OWN)
    exhibit_files = partial(exhibit_paths, OWN)
    TARGETS = [layout.PAGE, layout.PDF, *(layout.notebook(study) for study in SELECTED if study in STUDIES)]
    TARGETS += [path for study in SELECTED for path in exhibit_files(study)]
    LOST = []
    if builds_here(workflow):
        start_server(lock_folder())
        LOST = restore(TARGETS, settings.model_dump(mode="json"))


wildcard_constraints:
    chunk=r"\d+-\d+",
    study="|".join([*STUDIES, *OWN]),


include: "workflow/rules/wage.smk"
include: "workflow/rules/rural.smk"
include: "workflow/rules/progresa.smk"
include: "workflow/rules/qtt.smk"
include: "workflow/rules/designs.smk"
include: "workflow/rules/custom.smk"
include: "workflow/rules/exhibits.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        TARGETS,
        [path for path in LOST if any(each.is_producer(path) for each in workflow.rules)],


onstart:
    stop_polling(workflow)


onsuccess:
    # `make` and `replic run` ask for quiet, and print the summary themselves.
    if (
        not workflow.output_settings.quiet
        and Path(layout.PAGE).exists()
        and Path(layout.PAGE).stat().st_mtime >= STARTED
    ):
        print(build_summary(Path()))

import time
from pathlib import Path

from snakemake.utils import min_version

from replic.data.sources import BUNDLED
from replic.report import layout
from replic.report.summary import build_summary
from replic.studies.outline import exhibit_files, exhibits, narrative_inputs
from replic.workflow.dependencies import source_files
from replic.workflow.rules import chunks, companion, external, files, options, start
from replic.workflow.settings import STUDIES

min_version("9.27")

ROOT = Path(workflow.basedir)
ENVIRONMENT = str(ROOT / "workflow/envs/replic.yaml")
STARTED = time.time()
settings = start(ROOT, config)


wildcard_constraints:
    chunk=r"\d+-\d+",
    study="|".join(STUDIES),


include: "workflow/rules/wage.smk"
include: "workflow/rules/rural.smk"
include: "workflow/rules/progresa.smk"
include: "workflow/rules/qtt.smk"
include: "workflow/rules/designs.smk"
include: "workflow/rules/exhibits.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        layout.PAGE,
        [path for study in settings.studies for path in exhibit_files(study)],


onsuccess:
    if Path(layout.PAGE).exists() and Path(layout.PAGE).stat().st_mtime >= STARTED:
        print(build_summary(Path()))

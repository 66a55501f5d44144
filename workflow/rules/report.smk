rule narrate:
    input:
        unpack(lambda wildcards: narrative_inputs(wildcards.study)),
        code=lambda wildcards: source_files(f"studies.{wildcards.study}.narrative.section"),
    output:
        section="results/{study}/section.json",
    log:
        "logs/{study}/narrate.log",
    wildcard_constraints:
        study="|".join(STUDIES),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.{wildcards.study}.narrative.section {params.files:q} --record narrate 2> {log:q}"


REPORTED = dict(
    sections=expand("results/{study}/section.json", study=SELECTED),
    cells=[path for study in SELECTED for path in exhibit_files(study, "cells")],
    audit=layout.AUDIT,
    settings=layout.SETTINGS,
)


rule render_page:
    input:
        **REPORTED,
        figures=[path for study in SELECTED for path in exhibit_files(study, "png")],
        code=source_files("report.page.render"),
    output:
        page=layout.PAGE,
    log:
        "logs/page.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(notebooks=STUDIES),
    shell:
        "replic step report.page.render {params.files:q} {params.options:q} --record render_page 2> {log:q}"


rule render_pdf:
    input:
        **REPORTED,
        figures=[path for study in SELECTED for path in exhibit_files(study, "pdf")],
        code=source_files("report.pdf.render"),
    output:
        pdf=layout.PDF,
    log:
        "logs/pdf.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step report.pdf.render {params.files:q} --record render_pdf 2> {log:q}"


rule run_notebook:
    input:
        notebook=ROOT / "notebooks/{study}.py",
        code=lambda wildcards: source_files("report.notebook.execute", *used_by(ROOT, wildcards.study)),
    output:
        page=layout.notebook("{study}"),
    log:
        "logs/{study}/notebook.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        uses=lambda wildcards: [f"--uses={name}" for name in used_by(ROOT, wildcards.study)],
    shell:
        "replic step report.notebook.execute {params.files:q} {params.uses} --record run_notebook 2> {log:q}"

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
    params:
        files=files,
    shell:
        "replic step studies.{wildcards.study}.narrative.section {params.files:q} 2> {log:q}"


rule render_page:
    input:
        sections=expand("results/{study}/section.json", study=SELECTED),
        cells=[path for study in SELECTED for path in exhibit_files(study, "cells")],
        figures=[path for study in SELECTED for path in exhibit_files(study, "png")],
        audit=layout.AUDIT,
        code=source_files("report.page.render"),
    output:
        page=layout.PAGE,
    log:
        "logs/report.log",
    conda:
        ENVIRONMENT
    params:
        files=files,
        options=options(preset=settings.preset, notebooks=STUDIES),
    shell:
        "replic step report.page.render {params.files:q} {params.options:q} 2> {log:q}"


rule run_notebook:
    input:
        notebook=ROOT / "notebooks/{study}.py",
        code=[*source_files("report.notebook.execute"), *estimator_files()],
    output:
        page=layout.notebook("{study}"),
    log:
        "logs/{study}/notebook.log",
    conda:
        ENVIRONMENT
    params:
        files=files,
    shell:
        "replic step report.notebook.execute {params.files:q} 2> {log:q}"

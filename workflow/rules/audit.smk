from replic.workflow.studies import settings_options


rule store_settings:
    input:
        definitions=[
            ROOT / "Snakefile",
            *sorted(ROOT.glob("workflow/rules/*.smk")),
            *(ROOT / "config" / name for name in ("config.yaml", "quick.yaml") if (ROOT / "config" / name).exists()),
            *settings.study_files,
        ],
        code=source_files("workflow.settings.in_force"),
    output:
        settings=layout.SETTINGS,
    log:
        "logs/settings.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=partial(settings_options, settings),
    shell:
        "replic step workflow.settings.in_force {params.files:q} {params.options:q} --record store_settings 2> {log:q}"


rule audit_study:
    input:
        published=lambda wildcards: layout.published(wildcards.study, ROOT if wildcards.study in STUDIES else None),
        cells=lambda wildcards: exhibit_files(wildcards.study, "cells"),
        code=source_files("audit.claims.check"),
    output:
        audit="results/{study}/audit.csv",
    log:
        "logs/{study}/audit.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step audit.claims.check {params.files:q} --set study={wildcards.study} --record audit_study 2> {log:q}"


rule audit:
    input:
        audits=expand("results/{study}/audit.csv", study=SELECTED),
        code=source_files("audit.claims.merge"),
    output:
        audit=layout.AUDIT,
    log:
        "logs/audit.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step audit.claims.merge {params.files:q} --record audit 2> {log:q}"

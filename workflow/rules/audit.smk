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
    params:
        files=files,
    shell:
        "replic step audit.claims.check {params.files:q} --set study={wildcards.study} 2> {log:q}"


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
    params:
        files=files,
    shell:
        "replic step audit.claims.merge {params.files:q} 2> {log:q}"

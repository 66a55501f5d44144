for study, (file, described, data) in OWN.items():

    rule:
        name:
            f"clean_{study}"
        input:
            raw=data,
            code=source_files("studies.custom.steps.clean"),
        output:
            rows=layout.result(study, "rows.parquet"),
            ledger=layout.result(study, "ledger.csv"),
        log:
            f"logs/{study}/clean.log",
        conda:
            ENVIRONMENT
        params:
            files=files,
            options=partial(cleaning_options, described),
        shell:
            "replic step studies.custom.steps.clean {params.files:q} {params.options:q} 2> {log:q}"

    for name in described.estimates:

        rule:
            name:
                f"estimate_{study}_{name}"
            input:
                rows=layout.result(study, "rows.parquet"),
                code=estimator_files(),
            output:
                **own_outputs(study, name),
            log:
                f"logs/{study}/estimate_{name}.log",
            conda:
                ENVIRONMENT
            params:
                files=files,
                options=partial(estimate_options, described, name, settings),
            shell:
                "replic step studies.custom.steps.estimate {params.files:q} {params.options:q} 2> {log:q}"

    rule:
        name:
            f"list_{study}_claims"
        input:
            file=file,
            code=source_files("studies.custom.steps.published"),
        output:
            published=layout.result(study, "published.csv"),
        log:
            f"logs/{study}/published.log",
        conda:
            ENVIRONMENT
        params:
            files=files,
        shell:
            "replic step studies.custom.steps.published {params.files:q} 2> {log:q}"

    rule:
        name:
            f"narrate_{study}"
        input:
            file=file,
            ledger=layout.result(study, "ledger.csv"),
            audit=layout.result(study, "audit.csv"),
            code=source_files("studies.custom.steps.section"),
        output:
            section=layout.result(study, "section.json"),
        log:
            f"logs/{study}/narrate.log",
        conda:
            ENVIRONMENT
        params:
            files=files,
        shell:
            "replic step studies.custom.steps.section {params.files:q} 2> {log:q}"

from replic.workflow.studies import cleaning_options, estimate_options, figure_options, own_figure, own_table

for study, (file, described, data) in OWN.items():

    rule:
        name:
            f"clean_{study}"
        input:
            raw=data,
            code=source_files("studies.custom.prepare.clean"),
        output:
            rows=layout.result(study, "rows.parquet"),
            ledger=layout.result(study, "ledger.csv"),
        log:
            f"logs/{study}/clean.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            files=files,
            name=f"clean_{study}",
            options=partial(cleaning_options, described),
        shell:
            "replic step studies.custom.prepare.clean {params.files:q} {params.options:q} --record {params.name} 2> {log:q}"

    for name, entry in described.estimates.items():

        rule:
            name:
                f"estimate_{study}__{name}"
            input:
                rows=layout.result(study, "rows.parquet"),
                code=source_files("studies.custom.tables.estimate", entry.method),
            output:
                **own_table(study, name),
                draws=layout.result(study, f"draws/{name}.parquet"),
            log:
                f"logs/{study}/estimate_{name}.log",
            conda:
                ENVIRONMENT
            resources:
                mem_mb=1000,
                runtime=10,
            params:
                files=files,
                name=f"estimate_{study}__{name}",
                options=partial(estimate_options, described, name, settings),
                method=entry.method,
            shell:
                "replic step studies.custom.tables.estimate {params.files:q} {params.options:q} --uses {params.method} --record {params.name} 2> {log:q}"

        rule:
            name:
                f"draw_{study}__{name}"
            input:
                rows=layout.result(study, "rows.parquet"),
                draws=layout.result(study, f"draws/{name}.parquet"),
                code=source_files("studies.custom.figures.draw", entry.method),
            output:
                **own_figure(study, name),
            log:
                f"logs/{study}/draw_{name}.log",
            conda:
                ENVIRONMENT
            resources:
                mem_mb=1000,
                runtime=10,
            params:
                files=files,
                name=f"draw_{study}__{name}",
                options=partial(figure_options, described, name, settings),
                method=entry.method,
            shell:
                "replic step studies.custom.figures.draw {params.files:q} {params.options:q} --uses {params.method} --record {params.name} 2> {log:q}"

    rule:
        name:
            f"list_{study}_claims"
        input:
            file=file,
            code=source_files("studies.custom.narrative.published"),
        output:
            published=layout.result(study, "published.csv"),
        log:
            f"logs/{study}/published.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            files=files,
            name=f"list_{study}_claims",
        shell:
            "replic step studies.custom.narrative.published {params.files:q} --record {params.name} 2> {log:q}"

    rule:
        name:
            f"narrate_{study}"
        input:
            file=file,
            ledger=layout.result(study, "ledger.csv"),
            audit=layout.result(study, "audit.csv"),
            code=source_files("studies.custom.narrative.section"),
        output:
            section=layout.result(study, "section.json"),
        log:
            f"logs/{study}/narrate.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            files=files,
            name=f"narrate_{study}",
        shell:
            "replic step studies.custom.narrative.section {params.files:q} --record {params.name} 2> {log:q}"

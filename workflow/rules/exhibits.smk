for study in STUDIES:
    for exhibit in exhibits(study):

        rule:
            name:
                f"exhibit_{study}_{exhibit.name}"
            input:
                **exhibit.inputs,
                code=source_files(exhibit.function),
            output:
                **exhibit.outputs,
            log:
                f"logs/{study}/{exhibit.name}.log",
            conda:
                ENVIRONMENT
            resources:
                mem_mb=1000,
                runtime=10,
            params:
                function=exhibit.function,
                files=files,
                name=f"exhibit_{study}_{exhibit.name}",
            shell:
                "replic step {params.function} {params.files:q} --record {params.name} 2> {log:q}"


for study in [*STUDIES, *OWN]:

    rule:
        name:
            study
        input:
            exhibit_files(study),
            layout.result(study, "audit.csv"),
            layout.SETTINGS,

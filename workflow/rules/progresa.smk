rule simulate_progresa:
    input:
        code=source_files("studies.progresa.standin.survey"),
    output:
        standin="results/progresa/standin.parquet",
    log:
        "logs/progresa/standin.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(seed=settings.seed),
    shell:
        "replic step studies.progresa.standin.survey {params.files:q} {params.options:q} --record simulate_progresa 2> {log:q}"


rule clean_progresa:
    input:
        raw=external("progresa", settings.strict, "results/progresa/standin.parquet"),
        code=source_files("studies.progresa.prepare.clean"),
    output:
        households="results/progresa/households.parquet",
        ledger="results/progresa/ledger.csv",
        source="results/progresa/source.csv",
    log:
        "logs/progresa/clean.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.progresa.prepare.clean {params.files:q} --record clean_progresa 2> {log:q}"


rule estimate_progresa:
    input:
        households="results/progresa/households.parquet",
        source="results/progresa/source.csv",
        code=source_files("studies.progresa.estimate.fit"),
    output:
        effects="results/progresa/effects.csv",
        curves="results/progresa/curves.csv",
        residuals="results/progresa/residuals.parquet",
        checks="results/progresa/checks.csv",
        families="results/progresa/families.csv",
    log:
        "logs/progresa/estimate.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.progresa.estimate.fit {params.files:q} --record estimate_progresa 2> {log:q}"


rule bootstrap_progresa:
    input:
        households="results/progresa/households.parquet",
        source="results/progresa/source.csv",
        code=source_files("studies.progresa.estimate.bootstrap"),
    output:
        draws="results/progresa/draws/{sample}/{chunk}.parquet",
    log:
        "logs/progresa/bootstrap_{sample}_{chunk}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(seed=settings.seed),
    shell:
        "replic step studies.progresa.estimate.bootstrap {params.files:q} {params.options:q} --set sample={wildcards.sample} --set chunk={wildcards.chunk} --record bootstrap_progresa 2> {log:q}"


rule gather_progresa:
    input:
        parts=[
            path
            for sample in ("ineligibles", "eligibles", "all")
            for path in chunks(f"results/progresa/draws/{sample}/{{chunk}}.parquet", settings.progresa.draws, 250)
        ],
        code=source_files("studies.chunks.gather"),
    output:
        draws="results/progresa/draws.parquet",
    log:
        "logs/progresa/gather.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.chunks.gather {params.files:q} --record gather_progresa 2> {log:q}"


rule estimate_progresa_nsw:
    input:
        raw=BUNDLED["nsw"].path,
        code=source_files("studies.progresa.nsw.fit"),
    output:
        nsw="results/progresa/nsw.csv",
        nsw_families="results/progresa/nsw_families.csv",
        nsw_curves="results/progresa/nsw_curves.csv",
    log:
        "logs/progresa/nsw.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(draws=settings.progresa.draws, seed=settings.seed),
    shell:
        "replic step studies.progresa.nsw.fit {params.files:q} {params.options:q} --record estimate_progresa_nsw 2> {log:q}"


rule estimate_progresa_smooth:
    input:
        households="results/progresa/households.parquet",
        source="results/progresa/source.csv",
        code=source_files("studies.progresa.estimate.smooth_covariates"),
    output:
        smooth="results/progresa/smooth.csv",
    log:
        "logs/progresa/smooth.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.progresa.estimate.smooth_covariates {params.files:q} --record estimate_progresa_smooth 2> {log:q}"

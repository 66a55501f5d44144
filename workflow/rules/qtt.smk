rule simulate_qtt:
    input:
        code=source_files("studies.qtt.simulate.replications"),
    output:
        replications="results/qtt/replications/{chunk}.parquet",
    log:
        "logs/qtt/simulate_{chunk}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(seed=settings.seed),
    shell:
        "replic step studies.qtt.simulate.replications {params.files:q} {params.options:q} --set chunk={wildcards.chunk} --record simulate_qtt 2> {log:q}"


rule gather_qtt:
    input:
        parts=chunks("results/qtt/replications/{chunk}.parquet", settings.qtt.replications, 500),
        code=source_files("studies.qtt.simulate.summarise"),
    output:
        simulation="results/qtt/simulation.csv",
    log:
        "logs/qtt/gather.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        files=files,
        options=options(seed=settings.seed),
    shell:
        "replic step studies.qtt.simulate.summarise {params.files:q} {params.options:q} --record gather_qtt 2> {log:q}"


rule clean_qtt:
    input:
        mpdta=BUNDLED["mpdta"].path,
        raw=external("minimum_wage", settings.strict),
        code=source_files("studies.qtt.prepare.clean"),
    output:
        counties="results/qtt/counties.parquet",
        ledger="results/qtt/ledger.csv",
    log:
        "logs/qtt/clean.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.qtt.prepare.clean {params.files:q} --record clean_qtt 2> {log:q}"


rule estimate_qtt:
    input:
        counties="results/qtt/counties.parquet",
        code=source_files("studies.qtt.estimate.effects"),
    output:
        quantiles="results/qtt/quantiles.csv",
        means="results/qtt/means.csv",
    log:
        "logs/qtt/estimate.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(draws=settings.qtt.draws, seed=settings.seed),
    shell:
        "replic step studies.qtt.estimate.effects {params.files:q} {params.options:q} --record estimate_qtt 2> {log:q}"


rule diagnose_qtt:
    input:
        counties="results/qtt/counties.parquet",
        code=source_files("studies.qtt.estimate.diagnostics"),
    output:
        dominance="results/qtt/dominance.csv",
        inequality="results/qtt/inequality.csv",
        checks="results/qtt/checks.csv",
        curves="results/qtt/curves.csv",
    log:
        "logs/qtt/diagnose.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(draws=settings.qtt.draws, seed=settings.seed),
    shell:
        "replic step studies.qtt.estimate.diagnostics {params.files:q} {params.options:q} --record diagnose_qtt 2> {log:q}"

rule clean_designs:
    input:
        lalonde=BUNDLED["lalonde"].path,
        senate=BUNDLED["senate"].path,
        jtpa=external("jtpa", settings.strict),
        grade5=external("grade5", settings.strict),
        grade4=external("grade4", settings.strict),
        card_krueger=external("card_krueger", settings.strict),
        code=source_files("studies.designs.prepare.clean"),
    output:
        elections="results/designs/elections.parquet",
        trainees="results/designs/trainees.parquet",
        classes="results/designs/classes.parquet",
        stores="results/designs/stores.parquet",
        ledger="results/designs/ledger.csv",
    log:
        "logs/designs/clean.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.designs.prepare.clean {params.files:q} --record clean_designs 2> {log:q}"


rule estimate_designs_training:
    input:
        lalonde=BUNDLED["lalonde"].path,
        code=source_files("studies.designs.estimate.training"),
    output:
        dehejia_wahba="results/designs/dehejia_wahba.csv",
        matched="results/designs/matched.csv",
        nsw_quantiles="results/designs/nsw_quantiles.csv",
        balance="results/designs/balance.csv",
        support="results/designs/support.csv",
    log:
        "logs/designs/training.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(draws=settings.designs.draws, seed=settings.seed),
    shell:
        "replic step studies.designs.estimate.training {params.files:q} {params.options:q} --record estimate_designs_training 2> {log:q}"


rule estimate_designs_instruments:
    input:
        men=BUNDLED["card"].path,
        households=BUNDLED["k401k"].path,
        code=source_files("studies.designs.estimate.instruments"),
    output:
        card="results/designs/card.csv",
        abadie="results/designs/abadie.csv",
        late="results/designs/late.csv",
        compliers="results/designs/compliers.csv",
    log:
        "logs/designs/instruments.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(draws=settings.designs.draws, seed=settings.seed),
    shell:
        "replic step studies.designs.estimate.instruments {params.files:q} {params.options:q} --record estimate_designs_instruments 2> {log:q}"


rule estimate_designs_external:
    input:
        trainees="results/designs/trainees.parquet",
        classes="results/designs/classes.parquet",
        stores="results/designs/stores.parquet",
        code=source_files("studies.designs.estimate.external"),
    output:
        abadie_angrist_imbens="results/designs/abadie_angrist_imbens.csv",
        angrist_lavy="results/designs/angrist_lavy.csv",
        card_krueger="results/designs/card_krueger.csv",
    log:
        "logs/designs/external.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.designs.estimate.external {params.files:q} --record estimate_designs_external 2> {log:q}"


rule estimate_designs_incumbency:
    input:
        elections="results/designs/elections.parquet",
        code=source_files("studies.designs.estimate.incumbency"),
    output:
        senate="results/designs/senate.csv",
        cutoffs="results/designs/cutoffs.csv",
        bins="results/designs/bins.csv",
        sensitivity="results/designs/sensitivity.csv",
    log:
        "logs/designs/incumbency.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.designs.estimate.incumbency {params.files:q} --record estimate_designs_incumbency 2> {log:q}"


rule gather_designs:
    input:
        parts=expand("results/designs/{name}.csv", name=["matched", "late", "cutoffs"]),
        code=source_files("studies.chunks.gather"),
    output:
        others="results/designs/others.csv",
    log:
        "logs/designs/gather.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.chunks.gather {params.files:q} --record gather_designs 2> {log:q}"


rule simulate_designs:
    input:
        code=source_files("studies.designs.simulate.known_truths"),
    output:
        truths="results/designs/truths.csv",
    log:
        "logs/designs/simulate.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(draws=settings.designs.draws, seed=settings.seed),
    shell:
        "replic step studies.designs.simulate.known_truths {params.files:q} {params.options:q} --record simulate_designs 2> {log:q}"

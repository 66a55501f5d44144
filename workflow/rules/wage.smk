rule clean_wage:
    input:
        raw=BUNDLED["psid"].path,
        code=source_files("studies.wage.prepare.clean"),
    output:
        panel="results/wage/panel.parquet",
        ledger="results/wage/ledger.csv",
    log:
        "logs/wage/clean.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.wage.prepare.clean {params.files:q} --record clean_wage 2> {log:q}"


rule estimate_wage:
    input:
        panel="results/wage/panel.parquet",
        code=source_files("studies.wage.estimate.fit"),
    output:
        coefficients="results/wage/coefficients.csv",
        effects="results/wage/effects.csv",
    log:
        "logs/wage/estimate.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.wage.estimate.fit {params.files:q} --record estimate_wage 2> {log:q}"


rule bootstrap_wage:
    input:
        panel="results/wage/panel.parquet",
        code=source_files("studies.wage.estimate.bootstrap"),
    output:
        draws="results/wage/draws/{chunk}.parquet",
    log:
        "logs/wage/bootstrap_{chunk}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(seed=settings.seed),
    shell:
        "replic step studies.wage.estimate.bootstrap {params.files:q} {params.options:q} --set chunk={wildcards.chunk} --record bootstrap_wage 2> {log:q}"


rule gather_wage:
    input:
        parts=chunks("results/wage/draws/{chunk}.parquet", settings.wage.draws, 5000),
        code=source_files("studies.chunks.gather"),
    output:
        draws="results/wage/draws.parquet",
    log:
        "logs/wage/gather.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.chunks.gather {params.files:q} --record gather_wage 2> {log:q}"


rule simulate_wage_scenarios:
    input:
        code=source_files("studies.wage.simulate.scenarios"),
    output:
        scenarios="results/wage/scenarios.csv",
    log:
        "logs/wage/scenarios.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(size=settings.wage.scenario_size, draws=settings.wage.simulation_draws, seed=settings.seed),
    shell:
        "replic step studies.wage.simulate.scenarios {params.files:q} {params.options:q} --record simulate_wage_scenarios 2> {log:q}"


rule simulate_wage_coverage:
    input:
        code=source_files("studies.wage.simulate.coverage_chunk"),
    output:
        coverage="results/wage/coverage/{chunk}.parquet",
    log:
        "logs/wage/coverage_{chunk}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(draws=settings.wage.simulation_draws, seed=settings.seed),
    shell:
        "replic step studies.wage.simulate.coverage_chunk {params.files:q} {params.options:q} --set chunk={wildcards.chunk} --record simulate_wage_coverage 2> {log:q}"


rule gather_wage_coverage:
    input:
        samples=chunks("results/wage/coverage/{chunk}.parquet", settings.wage.simulation_samples, 250),
        code=source_files("studies.wage.simulate.coverage"),
    output:
        coverage="results/wage/coverage.csv",
    log:
        "logs/wage/coverage.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.wage.simulate.coverage {params.files:q} --record gather_wage_coverage 2> {log:q}"


rule simulate_wage_variance:
    input:
        code=source_files("studies.wage.simulate.naive_variance"),
    output:
        variance="results/wage/variance.csv",
    log:
        "logs/wage/variance.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(seed=settings.seed),
    shell:
        "replic step studies.wage.simulate.naive_variance {params.files:q} {params.options:q} --record simulate_wage_variance 2> {log:q}"

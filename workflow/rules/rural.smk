from replic.data.sources import find
from replic.studies.rural.names import PARAMETRIC, YEARS

YEARLY_DRAWS = settings.rural.draws if find("rural_municipalities.csv") else settings.rural.stand_in_draws


# The longest chain of the build has priority, so that no core waits for it at the end.
rule simulate_rural:
    input:
        code=source_files("studies.rural.standin.municipalities"),
    output:
        standin="results/rural/standin.parquet",
        pairs="results/rural/pairs.parquet",
    log:
        "logs/rural/standin.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(seed=settings.seed),
    shell:
        "replic step studies.rural.standin.municipalities {params.files:q} {params.options:q} --record simulate_rural 2> {log:q}"


rule clean_rural:
    input:
        raw=external("rural_municipalities.csv", settings.strict, "results/rural/standin.parquet"),
        pairs=companion("rural_neighbours.csv", "rural_municipalities.csv", "results/rural/pairs.parquet"),
        code=source_files("studies.rural.prepare.clean"),
    output:
        municipalities="results/rural/municipalities.parquet",
        neighbours="results/rural/neighbours.parquet",
        medoids="results/rural/medoids.csv",
        ledger="results/rural/ledger.csv",
    log:
        "logs/rural/clean.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.rural.prepare.clean {params.files:q} --record clean_rural 2> {log:q}"


rule bootstrap_rural_parametric:
    input:
        municipalities="results/rural/municipalities.parquet",
        code=source_files("studies.rural.estimate.parametric"),
    output:
        averages="results/rural/averages/{specification}/{chunk}.parquet",
    log:
        "logs/rural/parametric_{specification}_{chunk}.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        files=files,
        options=options(seed=settings.seed),
    shell:
        "replic step studies.rural.estimate.parametric {params.files:q} {params.options:q} --set specification={wildcards.specification} --set chunk={wildcards.chunk} --record bootstrap_rural_parametric 2> {log:q}"


rule bootstrap_rural_year:
    input:
        municipalities="results/rural/municipalities.parquet",
        medoids="results/rural/medoids.csv",
        code=source_files("studies.rural.estimate.paths"),
    output:
        paths="results/rural/paths/{year}/{chunk}.parquet",
    log:
        "logs/rural/paths_{year}_{chunk}.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        files=files,
        options=options(seed=settings.seed),
    shell:
        "replic step studies.rural.estimate.paths {params.files:q} {params.options:q} --set year={wildcards.year} --set chunk={wildcards.chunk} --record bootstrap_rural_year 2> {log:q}"


rule gather_rural:
    input:
        averages=[
            path
            for name in PARAMETRIC
            for path in chunks(f"results/rural/averages/{name}/{{chunk}}.parquet", settings.rural.draws, 500)
        ],
        years=[
            path
            for year in YEARS[1:]
            for path in chunks(f"results/rural/paths/{year}/{{chunk}}.parquet", YEARLY_DRAWS, 250)
        ],
        code=source_files("studies.rural.estimate.gather"),
    output:
        averages="results/rural/averages.csv",
        paths="results/rural/paths.parquet",
    log:
        "logs/rural/gather.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.rural.estimate.gather {params.files:q} --record gather_rural 2> {log:q}"


rule estimate_rural_units:
    input:
        municipalities="results/rural/municipalities.parquet",
        code=source_files("studies.rural.estimate.unit_effects"),
    output:
        units="results/rural/units.parquet",
    log:
        "logs/rural/units.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.rural.estimate.unit_effects {params.files:q} --record estimate_rural_units 2> {log:q}"


rule estimate_rural_surfaces:
    input:
        municipalities="results/rural/municipalities.parquet",
        code=source_files("studies.rural.surfaces.main_results"),
    output:
        coefficients="results/rural/coefficients.csv",
        surfaces="results/rural/surfaces.parquet",
    log:
        "logs/rural/surfaces.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.rural.surfaces.main_results {params.files:q} --record estimate_rural_surfaces 2> {log:q}"


rule estimate_rural_placebos:
    input:
        municipalities="results/rural/municipalities.parquet",
        code=source_files("studies.rural.estimate.placebos"),
    output:
        placebos="results/rural/placebos.csv",
    log:
        "logs/rural/placebos.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.rural.estimate.placebos {params.files:q} --record estimate_rural_placebos 2> {log:q}"


rule diagnose_rural:
    input:
        municipalities="results/rural/municipalities.parquet",
        neighbours="results/rural/neighbours.parquet",
        code=source_files("studies.rural.surfaces.checks"),
    output:
        overlap="results/rural/overlap.csv",
        selection="results/rural/selection.csv",
        spillovers="results/rural/spillovers.csv",
        spillover_surfaces="results/rural/spillover_surfaces.csv",
        exposure="results/rural/exposure.csv",
    log:
        "logs/rural/diagnose.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.rural.surfaces.checks {params.files:q} --record diagnose_rural 2> {log:q}"


rule estimate_rural_nsw:
    input:
        raw=BUNDLED["nsw"].path,
        code=source_files("studies.rural.nsw.fit"),
    output:
        nsw="results/rural/nsw.csv",
    log:
        "logs/rural/nsw.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
        options=options(draws=settings.rural.draws, seed=settings.seed),
    shell:
        "replic step studies.rural.nsw.fit {params.files:q} {params.options:q} --record estimate_rural_nsw 2> {log:q}"

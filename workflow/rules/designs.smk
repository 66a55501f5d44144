RAW = {
    "men": {"raw": BUNDLED["lalonde"].path},
    "elections": {"raw": BUNDLED["senate"].path},
    "trainees": {"raw": external("jtpa", settings.strict)},
    "classes": {name: external(name, settings.strict) for name in ("grade5", "grade4")},
    "stores": {"raw": external("card_krueger", settings.strict)},
}
for sample, raw in RAW.items():

    rule:
        name:
            f"clean_designs_{sample}"
        input:
            **raw,
            code=source_files(f"studies.designs.prepare.{sample}"),
        output:
            rows=f"results/designs/{sample}.parquet",
            ledger=f"results/designs/{sample}_ledger.csv",
        log:
            f"logs/designs/clean_{sample}.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            files=files,
            sample=sample,
        shell:
            "replic step studies.designs.prepare.{params.sample} {params.files:q} --record clean_designs_{params.sample} 2> {log:q}"


rule estimate_designs_training:
    input:
        men="results/designs/men.parquet",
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


for step, sample, paper in [
    ("job_training", "trainees", "abadie_angrist_imbens"),
    ("class_size", "classes", "angrist_lavy"),
    ("minimum_wage", "stores", "card_krueger"),
]:

    rule:
        name:
            f"estimate_designs_{step}"
        input:
            **{sample: f"results/designs/{sample}.parquet"},
            code=source_files(f"studies.designs.estimate.{step}"),
        output:
            estimates=f"results/designs/{paper}.csv",
        log:
            f"logs/designs/{step}.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            files=files,
            step=step,
        shell:
            "replic step studies.designs.estimate.{params.step} {params.files:q} --record estimate_designs_{params.step} 2> {log:q}"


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


rule gather_designs_ledgers:
    input:
        parts=expand("results/designs/{sample}_ledger.csv", sample=RAW),
        code=source_files("studies.chunks.gather"),
    output:
        ledger="results/designs/ledger.csv",
    log:
        "logs/designs/ledgers.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        files=files,
    shell:
        "replic step studies.chunks.gather {params.files:q} --record gather_designs_ledgers 2> {log:q}"


rule simulate_designs:
    input:
        code=source_files("studies.designs.simulate.known_truths"),
    output:
        truths="results/designs/truths.csv",
    log:
        "logs/designs/simulate.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        files=files,
        options=options(draws=settings.designs.draws, seed=settings.seed),
    shell:
        "replic step studies.designs.simulate.known_truths {params.files:q} {params.options:q} --record simulate_designs 2> {log:q}"

rule suite_auto:
    """`auto` on one dataset, in each way of labelling and with its own suggestions."""
    input:
        points="results/cache/datasets/{points}/points.npz",
    output:
        trials="results/cache/datasets/{points}/{case}/auto.csv",
    log:
        "results/logs/suite_auto/{points}/{case}.log",
    benchmark:
        "results/benchmarks/suite_auto/{points}/{case}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        made_from=fingerprint(
            "suite_auto", methods=METHODS, loads=["auto classifier", "suggest", "approximate"]
        ),
        spec=spec_of,
    script:
        "../scripts/suite_auto.py"


rule suite_rivals:
    """Every other method on one dataset, with the same draws of labels."""
    input:
        points="results/cache/datasets/{points}/points.npz",
    output:
        trials="results/cache/datasets/{points}/{case}/rivals.csv",
    log:
        "results/logs/suite_rivals/{points}/{case}.log",
    benchmark:
        "results/benchmarks/suite_rivals/{points}/{case}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        made_from=fingerprint("suite_rivals", methods=METHODS, loads=["approximate"]),
        spec=spec_of,
    script:
        "../scripts/suite_rivals.py"


rule suite_tables:
    """Gather the datasets, and average over the real ones of each part."""
    input:
        cases=suite_trials,
        statuses=status_files(FULL, "suite"),
    output:
        trials="results/tables/suite.csv",
        summary="results/tables/suite_summary.csv",
    log:
        "results/logs/suite_tables.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("suite_tables"),
        synthetic=plan_of(FULL).config["suite"]["synthetic"],
        order=list(plan_of(FULL).suite),
    script:
        "../scripts/suite_tables.py"

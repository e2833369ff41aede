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
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        spec=spec_of,
        code=code_of("suite_auto", *METHODS, loads=["auto classifier", "suggest", "approximate"]),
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
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        spec=spec_of,
        code=code_of("suite_rivals", *METHODS, loads=["approximate"]),
        graphlearning=bool(find_spec("graphlearning")),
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
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        synthetic=PLANS[FULL].config["suite"]["synthetic"],
        code=code_of("suite_tables"),
    script:
        "../scripts/suite_tables.py"

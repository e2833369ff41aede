# Other readings of GLM, beside the authors' curves. The default target runs none of them.


rule reading:
    """Invert one matrix, and run all trials of the readings that share it."""
    input:
        points="results/cache/datasets/{points}/points.npz",
        graph="results/cache/datasets/{points}/{graph}/neighbors.npz",
    output:
        errors="results/cache/datasets/{points}/{graph}/{case}/mean_errors.csv",
    log:
        "results/logs/reading/{points}/{graph}/{case}.log",
    benchmark:
        "results/benchmarks/reading/{points}/{graph}/{case}.tsv"
    conda:
        ENVIRONMENT
    threads: FACTORISE_THREADS
    resources:
        mem_mb=dense_memory,
        runtime=15,
    params:
        made_from=fingerprint("reading", methods=["glm", "pim"]),
        spec=spec_of,
    script:
        "../scripts/reading.py"


rule reading_tables:
    """Gather the readings of GLM, and measure how far each is from the authors' curves."""
    input:
        errors=readings_of,
        statuses=status_files(FULL, "inferred"),
        authors=AUTHORS_CURVES,
    output:
        errors="results/tables/glm_readings.csv",
        distances="results/tables/glm_readings_summary.csv",
    log:
        "results/logs/reading_tables.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("reading_tables", files=[AUTHORS_CURVES]),
        order=list(READINGS),
    script:
        "../scripts/reading_tables.py"


use rule publish_frontier as publish_glm_readings with:
    input:
        files=rules.reading_tables.output,
        statuses=status_files(FULL, "inferred"),
    log:
        "results/logs/publish_glm_readings.log",
    params:
        config=plan_of(FULL).recorded_config(),
        table="glm_readings",

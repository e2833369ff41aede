# These rules have no outputs, so they run whenever they are asked for.


rule publish:
    """Copy a complete run to results/published, and its notebooks to notebooks/."""
    input:
        files=publishable(FULL),
        notebooks=notebook_files(FULL),
        statuses=status_files(FULL),
    log:
        "results/logs/publish.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        config=PLANS[FULL].recorded_config(),
        table="trials",
    script:
        "../scripts/publish.py"


rule publish_frontier:
    """Copy a complete frontier run to results/published."""
    input:
        files=frontier_publishable(FULL),
        statuses=status_files(FULL, "frontier"),
    log:
        "results/logs/publish_frontier.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        config=PLANS[FULL].recorded_config(),
        table="frontier",
    script:
        "../scripts/publish.py"


rule verify:
    """Compare this run's tables with the published ones."""
    input:
        tables=table_files(FULL, REPORT_TABLES),
        statuses=status_files(FULL),
    log:
        "results/logs/verify.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/verify.py"

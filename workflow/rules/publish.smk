rule word_counts:
    """The rec groups without their words, for machines that cannot reach the archive."""
    input:
        status=status_file("newsgroups"),
    output:
        counts=f"results/cache/{WORD_COUNTS}",
    log:
        "results/logs/word_counts.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("word_counts"),
    script:
        "../scripts/word_counts.py"


rule restore:
    """Lay the published results out as a run's own, for the rules `figure` and `paper`."""
    input:
        published=PUBLISHED_FILES,
        records=RECORDS_BEGAN,
    output:
        tables=table_files(REDRAWN, REDRAWN_TABLES),
        pictures=picture_files(REDRAWN),
        run=f"{REDRAWN}/run.json",
    log:
        f"{REDRAWN}/logs/restore.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("restore", files=PUBLISHED_FILES),
    script:
        "../scripts/restore.py"


# The rules below have no outputs, so they run whenever they are asked for.


rule publish:
    """Copy a complete run to results/published, and its notebooks to notebooks/."""
    input:
        files=[*publishable(FULL), f"results/cache/{WORD_COUNTS}"],
        notebooks=notebook_files(FULL),
        statuses=status_files(FULL),
    log:
        "results/logs/publish.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        config=plan_of(FULL).recorded_config(),
        table="trials",
    script:
        "../scripts/publish.py"


rule publish_frontier:
    """Copy a complete frontier run to results/published."""
    input:
        files=study_files("frontier"),
        statuses=status_files(FULL, "frontier"),
    log:
        "results/logs/publish_frontier.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        config=plan_of(FULL).recorded_config(),
        table="frontier",
    script:
        "../scripts/publish.py"


use rule publish_frontier as publish_suite with:
    input:
        files=study_files("suite"),
        statuses=status_files(FULL, "suite"),
    log:
        "results/logs/publish_suite.log",
    params:
        config=plan_of(FULL).recorded_config(),
        table="suite",


rule verify:
    """Compare this run's tables with the published ones."""
    input:
        tables=report_tables(FULL),
        statuses=status_files(FULL),
    log:
        "results/logs/verify.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/verify.py"

report: "../report/overview.rst"


rule describe:
    """Record the config and the data behind a run."""
    input:
        unpack(dataset_files_of),
        statuses=lambda wildcards: status_files(wildcards.root),
    output:
        run="{root}/run.json",
    log:
        "{root}/logs/describe.log",
    benchmark:
        "{root}/benchmarks/describe.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("describe"),
        config=lambda wildcards: plan_of(wildcards.root).recorded_config(),
        datasets=datasets_of,
    script:
        "../scripts/describe.py"


rule paper:
    """Typeset the replication report."""
    input:
        tables=lambda wildcards: report_tables(wildcards.root),
        figures=lambda wildcards: figure_files(wildcards.root, REPORT_FIGURES),
        run="{root}/run.json",
        template=PROJECT / "paper/report.typ",
    output:
        pdf=report("{root}/report.pdf", caption="../report/paper.rst", category="Report"),
    log:
        "{root}/logs/paper.log",
    benchmark:
        "{root}/benchmarks/paper.tsv"
    wildcard_constraints:
        root=one_of(ROOTS),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint(
            "paper",
            methods=METHODS,
            files=[PROJECT / "paper", *sorted(PUBLISHED.glob("glm_readings*.csv"))],
        ),
    script:
        "../scripts/paper.py"


rule notebook:
    """Execute a notebook. Only a change to its cells, not to its stored outputs, reruns it."""
    input:
        source=ancient(PROJECT / "notebooks/{notebook}.ipynb"),
        tables=lambda wildcards: report_tables(wildcards.root),
        run="{root}/run.json",
    output:
        notebook="{root}/notebooks/{notebook}.ipynb",
    log:
        "{root}/logs/notebook/{notebook}.log",
    benchmark:
        "{root}/benchmarks/notebook/{notebook}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2500,
        runtime=5,
    params:
        made_from=fingerprint(
            "notebook", code=all_code, files=[*PUBLISHED_TRIALS, PUBLISHED / WORD_COUNTS]
        ),
        cells=lambda wildcards: notebook_digest(PROJECT / f"notebooks/{wildcards.notebook}.ipynb"),
        # The notebooks also quote the published trials, and read the published word counts.
    script:
        "../scripts/notebook.py"

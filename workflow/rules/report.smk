report: "../report/overview.rst"


rule describe:
    """Record the config and the data behind a run."""
    input:
        files=dataset_files_of,
        statuses=lambda wildcards: status_files(wildcards.root),
    output:
        run="{root}/run.json",
    log:
        "{root}/logs/describe.log",
    benchmark:
        "{root}/benchmarks/describe.tsv"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        config=lambda wildcards: PLANS[wildcards.root].recorded_config(),
        datasets=datasets_of,
        code=code_of("describe"),
    script:
        "../scripts/describe.py"


rule paper:
    """Typeset the replication report."""
    input:
        tables=lambda wildcards: report_tables(wildcards.root),
        figures=lambda wildcards: figure_files(wildcards.root, REPORT_FIGURES),
        run="{root}/run.json",
        template=PROJECT / "paper/report.typ",
        sources=sorted((PROJECT / "paper").glob("*.*")),
        glm_readings=sorted(PUBLISHED.glob("glm_readings*.csv")),
    output:
        pdf=report("{root}/report.pdf", caption="../report/paper.rst", category="Report"),
    log:
        "{root}/logs/paper.log",
    benchmark:
        "{root}/benchmarks/paper.tsv"
    wildcard_constraints:
        root=one_of(PLANS),
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("paper"),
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
    threads: 1
    resources:
        mem_mb=2500,
        runtime=5,
    params:
        cells=lambda wildcards: notebook_digest(PROJECT / f"notebooks/{wildcards.notebook}.ipynb"),
        code=code_digest(
            *sorted(path for folder in PACKAGES.values() for path in folder.rglob("*.py"))
        ),
    script:
        "../scripts/notebook.py"

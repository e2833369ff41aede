# From a dataset's files to its points and their neighbours.
# Priorities put jobs of several threads first, so that no core idles while one waits for all.


checkpoint fetch:
    """Find or download a dataset. If none of its sources answers, record that and go on."""
    output:
        status="results/cache/fetch/{collection}.json",
    log:
        "results/logs/fetch/{collection}.log",
    benchmark:
        "results/benchmarks/fetch/{collection}.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        attempt=lambda wildcards: ATTEMPTS[wildcards.collection],
    script:
        "../scripts/fetch.py"


rule prepare:
    """Turn a dataset's files into points and labels."""
    input:
        sources=sources_of,
        records=RECORDS_BEGAN,
    output:
        points="results/cache/datasets/{points}/points.npz",
    log:
        "results/logs/prepare/{points}.log",
    benchmark:
        "results/benchmarks/prepare/{points}.tsv"
    priority: 3
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=5,
    params:
        made_from=fingerprint(
            "prepare",
            loads=lambda wildcards: spec_of(wildcards).loads,
            files=lambda wildcards: own_files(spec_of(wildcards)),
        ),
        spec=spec_of,
    script:
        "../scripts/prepare.py"


rule graph:
    """Find each point's nearest neighbours."""
    input:
        points="results/cache/datasets/{points}/points.npz",
    output:
        graph="results/cache/datasets/{points}/{graph}/neighbors.npz",
    log:
        "results/logs/graph/{points}/{graph}.log",
    benchmark:
        "results/benchmarks/graph/{points}/{graph}.tsv"
    priority: 2
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        mem_mb=2000,
        runtime=5,
    params:
        made_from=fingerprint("graph", loads=search_of),
        spec=spec_of,
    script:
        "../scripts/graph.py"

# From a dataset's files to its points and their neighbours.
# Priorities put jobs of several threads first, so that no core idles while one waits for all.

# Read once, before any job replaces a status.
ATTEMPTS = {name: availability.attempt_number(name) for name in COLLECTIONS}


checkpoint fetch:
    """Find or download a dataset. If none of its sources answers, record that and go on."""
    output:
        status="results/cache/fetch/{collection}.json",
    log:
        "results/logs/fetch/{collection}.log",
    benchmark:
        "results/benchmarks/fetch/{collection}.tsv"
    localrule: True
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
        sources=lambda wildcards: source_files(spec_of(wildcards)),
    output:
        points="results/cache/datasets/{points}/points.npz",
    log:
        "results/logs/prepare/{points}.log",
    benchmark:
        "results/benchmarks/prepare/{points}.tsv"
    priority: 3
    threads: 1
    resources:
        mem_mb=2000,
        runtime=5,
    params:
        spec=spec_of,
        code=lambda wildcards: code_of("prepare", loads=spec_of(wildcards).loads),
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
    threads: 2
    resources:
        mem_mb=2000,
        runtime=5,
    params:
        spec=spec_of,
        code=code_of_graph,
    script:
        "../scripts/graph.py"

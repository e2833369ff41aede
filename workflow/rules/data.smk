# Priorities put jobs of several threads first, so that no core idles while one waits for all.


checkpoint fetch:
    """Find or download a dataset. If none of its sources answers, record that and go on."""
    output:
        status_file("{collection}"),
    log:
        "results/logs/fetch/{collection}.log",
    benchmark:
        "results/benchmarks/fetch/{collection}.tsv"
    localrule: True
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    script:
        "../scripts/fetch.py"


rule prepare:
    """Turn a dataset's files into points and labels."""
    input:
        sources_of,
    output:
        cache_file("points", "{key}"),
    log:
        "results/logs/prepare/{key}.log",
    benchmark:
        "results/benchmarks/prepare/{key}.tsv"
    priority: 3
    threads: 1
    resources:
        mem_mb=2000,
        runtime=5,
    params:
        spec=spec_of,
        code=code_of("prepare"),
    script:
        "../scripts/prepare.py"


rule graph:
    """Find each point's nearest neighbours."""
    input:
        unpack(inputs_of),
    output:
        cache_file("graph", "{key}"),
    log:
        "results/logs/graph/{key}.log",
    benchmark:
        "results/benchmarks/graph/{key}.tsv"
    priority: 2
    threads: 2
    resources:
        mem_mb=2000,
        runtime=5,
    params:
        spec=spec_of,
        code=code_of("graph"),
    script:
        "../scripts/graph.py"

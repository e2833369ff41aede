rule image_case:
    """PIM and GLM on the patch graph of one picture."""
    output:
        table=cache_file("image", "{key}"),
        pictures=cache_file("pictures", "{key}"),
    log:
        "results/logs/image_case/{key}.log",
    benchmark:
        "results/benchmarks/image_case/{key}.tsv"
    threads: 1
    resources:
        mem_mb=1500,
        runtime=15,
    params:
        spec=spec_of,
        code=code_of("image_case"),
    script:
        "../scripts/image_case.py"


use rule convergence as images with:
    input:
        lambda wildcards: [cache_file("image", key) for key in PLANS[wildcards.root].images],
    output:
        "{root}/tables/images.csv",
    log:
        "{root}/logs/images.log",
    benchmark:
        "{root}/benchmarks/images.tsv"

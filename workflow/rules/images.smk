# The image experiment of the authors' later manuscript.


rule image_case:
    """PIM and GLM on the patch graph of one picture."""
    input:
        records=RECORDS_BEGAN,
    output:
        table="results/cache/images/{case}/psnr.csv",
        pictures="results/cache/images/{case}/pictures.npz",
    log:
        "results/logs/image_case/{case}.log",
    benchmark:
        "results/benchmarks/image_case/{case}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=15,
    params:
        made_from=fingerprint("image_case"),
        spec=spec_of,
    script:
        "../scripts/image_case.py"


use rule convergence as images with:
    input:
        cases=lambda wildcards: [cache_file("image", key) for key in plan_of(wildcards.root).images],
    output:
        table="{root}/tables/images.csv",
    log:
        "{root}/logs/images.log",
    benchmark:
        "{root}/benchmarks/images.tsv"
    params:
        made_from=fingerprint("concatenate"),
        order=lambda wildcards: plan_of(wildcards.root).images,


rule pictures:
    """What the figure shows of one picture, in few enough bytes to publish."""
    input:
        pictures=recovered_pictures_of,
    output:
        pictures="{root}/pictures/{picture}.npz",
    log:
        "{root}/logs/pictures/{picture}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("pictures"),
    script:
        "../scripts/pictures.py"

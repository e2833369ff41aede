# Our control, class mass normalisation, and the cause of PIM's breakdown.
# The control's trials are those of the two readings: each solve is scored under both decisions.


rule control:
    """Paired intervals for the methods under class mass normalisation."""
    input:
        controls="{root}/tables/controls.csv",
        controls_poisson="{root}/tables/controls_poisson.csv",
        modern="{root}/tables/modern.csv",
        unequal="{root}/tables/unequal.csv",
    output:
        controls_comparisons="{root}/tables/controls_comparisons.csv",
        unequal_comparisons="{root}/tables/unequal_comparisons.csv",
    log:
        "{root}/logs/control.log",
    benchmark:
        "{root}/benchmarks/control.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("control"),
        rules=lambda wildcards: plan_of(wildcards.root).config["claims"],
    script:
        "../scripts/control.py"


rule eigenvalues:
    """Count the negative eigenvalues of PIM's system on the labels, as the dataset grows."""
    input:
        unpack(breakdown_files),
    output:
        table="{root}/tables/eigenvalues.csv",
    log:
        "{root}/logs/eigenvalues.log",
    benchmark:
        "{root}/benchmarks/eigenvalues.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1200,
        runtime=5,
    params:
        made_from=fingerprint("eigenvalues"),
        runs=breakdown_runs,
    script:
        "../scripts/eigenvalues.py"

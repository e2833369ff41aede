# The methods against known harmonic functions.


rule line:
    """The paper's 1-D example: one sample to draw, and the errors of many."""
    input:
        records=RECORDS_BEGAN,
    output:
        example="{root}/tables/line_example.csv",
        errors="{root}/tables/line.csv",
    log:
        "{root}/logs/line.log",
    benchmark:
        "{root}/benchmarks/line.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("line", methods=["glm", "pim", "vcm"]),
        spec=lambda wildcards: plan_of(wildcards.root).line,
        values=lambda wildcards: asdict(plan_of(wildcards.root).line),
    script:
        "../scripts/line.py"


rule line_variants:
    """The 1-D example under other choices of t and of VCM's radius."""
    input:
        records=RECORDS_BEGAN,
    output:
        errors="{root}/tables/line_variants.csv",
    log:
        "{root}/logs/line_variants.log",
    benchmark:
        "{root}/benchmarks/line_variants.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("line_variants", methods=["glm", "pim", "vcm"]),
        variants=lambda wildcards: plan_of(wildcards.root).line_variants,
    script:
        "../scripts/line_variants.py"


rule convergence_case:
    """Errors against a known harmonic function as n grows."""
    input:
        records=RECORDS_BEGAN,
    output:
        errors="results/cache/convergence/{case}/errors.csv",
    log:
        "results/logs/convergence_case/{case}.log",
    benchmark:
        "results/benchmarks/convergence_case/{case}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        made_from=fingerprint("convergence_case", methods=["glm", "pim", "vcm"], loads=["voronoi"]),
        spec=spec_of,
    script:
        "../scripts/convergence_case.py"


rule convergence:
    """Gather the convergence cases."""
    input:
        cases=lambda wildcards: [
            cache_file("convergence", key) for key in plan_of(wildcards.root).convergence
        ],
    output:
        table="{root}/tables/convergence.csv",
    log:
        "{root}/logs/convergence.log",
    benchmark:
        "{root}/benchmarks/convergence.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("concatenate"),
        order=lambda wildcards: plan_of(wildcards.root).convergence,
    script:
        "../scripts/concatenate.py"


rule residual:
    """The residual of the integral equation, by quadrature."""
    input:
        records=RECORDS_BEGAN,
    output:
        table="{root}/tables/residual.csv",
    log:
        "{root}/logs/residual.log",
    benchmark:
        "{root}/benchmarks/residual.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("residual"),
        bandwidths=lambda wildcards: plan_of(wildcards.root).config["residual_t"],
    script:
        "../scripts/residual.py"

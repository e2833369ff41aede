# The methods against known harmonic functions.


rule line:
    """The paper's 1-D example: one sample to draw, and the errors of many."""
    output:
        example="{root}/tables/line_example.csv",
        errors="{root}/tables/line.csv",
    log:
        "{root}/logs/line.log",
    benchmark:
        "{root}/benchmarks/line.tsv"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        spec=lambda wildcards: PLANS[wildcards.root].line,
        code=code_of("line", "glm", "pim", "vcm"),
    script:
        "../scripts/line.py"


rule line_variants:
    """The 1-D example under other choices of t and of VCM's radius."""
    output:
        errors="{root}/tables/line_variants.csv",
    log:
        "{root}/logs/line_variants.log",
    benchmark:
        "{root}/benchmarks/line_variants.tsv"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        variants=lambda wildcards: PLANS[wildcards.root].line_variants,
        code=code_of("line_variants", "glm", "pim", "vcm"),
    script:
        "../scripts/line_variants.py"


rule convergence_case:
    """Errors against a known harmonic function as n grows."""
    output:
        errors="results/cache/convergence/{case}/errors.csv",
    log:
        "results/logs/convergence_case/{case}.log",
    benchmark:
        "results/benchmarks/convergence_case/{case}.tsv"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        spec=spec_of,
        code=code_of("convergence_case", "glm", "pim", "vcm", loads=["voronoi"]),
    script:
        "../scripts/convergence_case.py"


rule convergence:
    """Gather the convergence cases."""
    input:
        cases=lambda wildcards: [
            cache_file("convergence", key) for key in PLANS[wildcards.root].convergence
        ],
    output:
        table="{root}/tables/convergence.csv",
    log:
        "{root}/logs/convergence.log",
    benchmark:
        "{root}/benchmarks/convergence.tsv"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("concatenate"),
    script:
        "../scripts/concatenate.py"


rule residual:
    """The residual of the integral equation, by quadrature."""
    output:
        table="{root}/tables/residual.csv",
    log:
        "{root}/logs/residual.log",
    benchmark:
        "{root}/benchmarks/residual.tsv"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        bandwidths=lambda wildcards: PLANS[wildcards.root].config["residual_t"],
        code=code_of("residual"),
    script:
        "../scripts/residual.py"

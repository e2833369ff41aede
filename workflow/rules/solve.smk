rule factorise:
    """Compute the one Green's matrix that all trials on a graph share."""
    input:
        unpack(inputs_of),
    output:
        parts=cache_file("factor", "{key}"),
        matrix=cache_file("matrix", "{key}"),
    log:
        "results/logs/factorise/{key}.log",
    benchmark:
        "results/benchmarks/factorise/{key}.tsv"
    priority: 1
    threads: FACTORISE_THREADS
    resources:
        mem_mb=dense_memory,
        runtime=15,
    params:
        spec=spec_of,
        code=code_of("factorise"),
    script:
        "../scripts/factorise.py"


# A matrix that serves the sensitivity study alone is deleted after its few trials.
use rule factorise as factorise_variant with:
    output:
        parts=cache_file("factor", "{key}"),
        matrix=temp(cache_file("matrix", "{key}")),
    wildcard_constraints:
        key="|".join(map(re.escape, PLANS[FULL].variant_factors())) or "none",


ruleorder: factorise_variant > factorise


rule solve:
    """Run a batch of trials of one method on one dataset."""
    input:
        unpack(inputs_of),
    output:
        batch_file("{key}", "{start}", "{stop}"),
    log:
        "results/logs/solve/{key}-{start}-{stop}.log",
    benchmark:
        "results/benchmarks/solve/{key}-{start}-{stop}.tsv"
    threads: 1
    resources:
        mem_mb=solve_memory,
        runtime=20,
    params:
        spec=spec_of,
        code=lambda wildcards: code_of("solve", spec_of(wildcards).method),
    script:
        "../scripts/solve.py"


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
        "{root}/tables/line_variants.csv",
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
        cache_file("convergence", "{key}"),
    log:
        "results/logs/convergence_case/{key}.log",
    benchmark:
        "results/benchmarks/convergence_case/{key}.tsv"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        spec=spec_of,
        code=code_of("convergence_case", "glm", "pim", "vcm"),
    script:
        "../scripts/convergence_case.py"


rule residual:
    """The residual of the integral equation, by quadrature."""
    output:
        "{root}/tables/residual.csv",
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

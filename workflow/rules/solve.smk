# The paper's Algorithm 1, on many draws of the labels.


rule factorise:
    """The one inverse that all trials on a dense graph share: the Green's matrix, or LGC's."""
    input:
        points="results/cache/datasets/{points}/points.npz",
        graph="results/cache/datasets/{points}/{graph}/neighbors.npz",
    output:
        factor="results/cache/datasets/{points}/{graph}/{weights}/inverse_parts.npz",
        matrix="results/cache/datasets/{points}/{graph}/{weights}/inverse.npy",
    log:
        "results/logs/factorise/{points}/{graph}/{weights}.log",
    benchmark:
        "results/benchmarks/factorise/{points}/{graph}/{weights}.tsv"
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


# A matrix that serves only the sensitivity study or a sweep is deleted after its trials.
use rule factorise as factorise_variant with:
    output:
        factor="results/cache/datasets/{points}/{graph}/{weights}/inverse_parts.npz",
        matrix=temp("results/cache/datasets/{points}/{graph}/{weights}/inverse.npy"),
    wildcard_constraints:
        weights=one_of(Path(key).name for key in PLANS[FULL].variant_factors()),


ruleorder: factorise_variant > factorise


rule solve:
    """Run a batch of trials of one method on one dataset."""
    input:
        points="results/cache/datasets/{points}/points.npz",
        graph="results/cache/datasets/{points}/{graph}/neighbors.npz",
        factor=branch(
            is_factorised, "results/cache/datasets/{points}/{graph}/{weights}/inverse_parts.npz"
        ),
        matrix=branch(
            is_factorised, "results/cache/datasets/{points}/{graph}/{weights}/inverse.npy"
        ),
    output:
        trials="results/cache/datasets/{points}/{graph}/{weights}/{method}/trials_{start}-{stop}.csv",
    log:
        "results/logs/solve/{points}/{graph}/{weights}/{method}/{start}-{stop}.log",
    benchmark:
        "results/benchmarks/solve/{points}/{graph}/{weights}/{method}/{start}-{stop}.tsv"
    threads: 1
    resources:
        mem_mb=solve_memory,
        runtime=20,
    params:
        spec=spec_of,
        code=lambda wildcards: code_of("solve", spec_of(wildcards).method),
    script:
        "../scripts/solve.py"

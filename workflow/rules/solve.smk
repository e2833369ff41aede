# The paper's Algorithm 1, on many draws of the labels.


rule geodesics:
    """The shortest paths between all points, which every set of weights on a graph shares."""
    input:
        graph="results/cache/datasets/{points}/{graph}/neighbors.npz",
    output:
        geodesics="results/cache/datasets/{points}/{graph}/geodesics.npy",
    log:
        "results/logs/geodesics/{points}/{graph}.log",
    benchmark:
        "results/benchmarks/geodesics/{points}/{graph}.tsv"
    priority: 2
    conda:
        ENVIRONMENT
    threads: FACTORISE_THREADS
    resources:
        mem_mb=dense_memory,
        runtime=10,
    params:
        made_from=fingerprint("geodesics"),
    script:
        "../scripts/geodesics.py"


rule factorise:
    """The one inverse that all trials on a dense graph share: the Green's matrix, or LGC's."""
    input:
        points="results/cache/datasets/{points}/points.npz",
        graph="results/cache/datasets/{points}/{graph}/neighbors.npz",
        geodesics=geodesics_of,
    output:
        factor="results/cache/datasets/{points}/{graph}/{weights}/inverse_parts.npz",
        matrix="results/cache/datasets/{points}/{graph}/{weights}/inverse.npy",
    log:
        "results/logs/factorise/{points}/{graph}/{weights}.log",
    benchmark:
        "results/benchmarks/factorise/{points}/{graph}/{weights}.tsv"
    priority: 1
    conda:
        ENVIRONMENT
    threads: FACTORISE_THREADS
    resources:
        mem_mb=dense_memory,
        runtime=15,
    params:
        made_from=fingerprint("factorise"),
        spec=spec_of,
    script:
        "../scripts/factorise.py"


# A matrix that serves only the sensitivity study or a sweep is deleted after its trials.
use rule factorise as factorise_variant with:
    output:
        factor="results/cache/datasets/{points}/{graph}/{weights}/inverse_parts.npz",
        matrix=temp("results/cache/datasets/{points}/{graph}/{weights}/inverse.npy"),
    wildcard_constraints:
        weights=one_of(Path(key).name for key in plan_of(FULL).variant_factors()),


ruleorder: factorise_variant > factorise


rule solve:
    """Run a batch of trials of one method on one dataset."""
    input:
        points="results/cache/datasets/{points}/points.npz",
        graph="results/cache/datasets/{points}/{graph}/neighbors.npz",
        geodesics=geodesics_of,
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
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=solve_memory,
        runtime=20,
    params:
        made_from=fingerprint("solve", methods=method_of),
        spec=spec_of,
    script:
        "../scripts/solve.py"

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
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        rules=lambda wildcards: PLANS[wildcards.root].config["claims"],
        code=code_of("control"),
    script:
        "../scripts/control.py"


def breakdown_runs(wildcards):
    """For each run of PIM on dense weights in the sweep `size`: its spec, draws and value."""
    plan = PLANS[wildcards.root]
    return [
        (spec, run.labels_per_class, run.trials, run.columns["value"])
        for run in plan.tables.get("sweep_size", [])
        if (spec := plan.specs[run.key]).method == "pim" and spec.factor and can_run(run.collection)
    ]


def breakdown_files(wildcards):
    files = [spec_inputs(spec) for spec, *_ in breakdown_runs(wildcards)]
    return {kind: [f[kind] for f in files] for kind in ("points", "graph", "factor", "matrix")}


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
    threads: 1
    resources:
        mem_mb=1200,
        runtime=5,
    params:
        runs=breakdown_runs,
        code=code_of("eigenvalues"),
    script:
        "../scripts/eigenvalues.py"

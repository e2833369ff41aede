# From batches of trials to tables, and from tables to verdicts.


rule aggregate:
    """Gather batches into one table with a row a trial."""
    input:
        batches=batches_of,
        statuses=lambda wildcards: status_files(wildcards.root, wildcards.table),
    output:
        table="{root}/tables/{table}.csv",
    log:
        "{root}/logs/aggregate/{table}.log",
    benchmark:
        "{root}/benchmarks/aggregate/{table}.tsv"
    wildcard_constraints:
        table="trials|inferred|modern|sensitivity_trials|frontier|controls|controls_poisson|unequal"
        + r"|compare_computed|sweep_[\w-]+",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("aggregate"),
        runs=runs_of,
    script:
        "../scripts/aggregate.py"


rule summary:
    """Mean, spread, best and worst: summary.csv of trials.csv, and X_summary.csv of X.csv."""
    input:
        trials=lambda wildcards: table_files(wildcards.root, [wildcards.prefix[:-1] or "trials"]),
    output:
        summary=report(
            "{root}/tables/{prefix}summary.csv", caption="../report/summary.rst", category="Tables"
        ),
    log:
        "{root}/logs/summary/{prefix}summary.log",
    benchmark:
        "{root}/benchmarks/summary/{prefix}summary.tsv"
    wildcard_constraints:
        prefix="|inferred_|modern_|frontier_|controls_|unequal_",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("summary"),
    script:
        "../scripts/summary.py"


rule authors:
    """The means of both readings, beside those that the authors plot."""
    input:
        authors=AUTHORS_CURVES,
        trials="{root}/tables/trials.csv",
        inferred="{root}/tables/inferred.csv",
    output:
        table="{root}/tables/authors.csv",
    log:
        "{root}/logs/authors.log",
    benchmark:
        "{root}/benchmarks/authors.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("authors", files=[AUTHORS_CURVES]),
    script:
        "../scripts/authors.py"


rule claims:
    """A verdict on each claim, in the reference setting and under each variant."""
    input:
        trials="{root}/tables/trials.csv",
        line="{root}/tables/line.csv",
        convergence="{root}/tables/convergence.csv",
        residual="{root}/tables/residual.csv",
        sensitivity_trials="{root}/tables/sensitivity_trials.csv",
        inferred="{root}/tables/inferred.csv",
        images="{root}/tables/images.csv",
        line_variants="{root}/tables/line_variants.csv",
    output:
        inferred_claims="{root}/tables/inferred_claims.csv",
        inferred_comparisons="{root}/tables/inferred_comparisons.csv",
        residual_bound="{root}/tables/residual_bound.csv",
        line_sensitivity="{root}/tables/line_sensitivity.csv",
        claims=report(
            "{root}/tables/claims.csv", caption="../report/claims_table.rst", category="Tables"
        ),
        comparisons=report(
            "{root}/tables/comparisons.csv",
            caption="../report/comparisons_table.rst",
            category="Tables",
        ),
        sensitivity=report(
            "{root}/tables/sensitivity.csv",
            caption="../report/sensitivity_table.rst",
            category="Tables",
        ),
    log:
        "{root}/logs/claims.log",
    benchmark:
        "{root}/benchmarks/claims.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        made_from=fingerprint("claims"),
        rules=lambda wildcards: plan_of(wildcards.root).config["claims"],
        cases=lambda wildcards: plan_of(wildcards.root).config["convergence"]["cases"],
        variants=lambda wildcards: list(plan_of(wildcards.root).variants),
    script:
        "../scripts/claims.py"

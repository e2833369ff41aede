from harmonic_extension.core.files import write_table
from harmonic_extension.core.logs import logged
from harmonic_extension.study.claims import judge_paper, judge_variants
from harmonic_extension.study.tables import read_results

with logged(snakemake.log[0]):
    tables, params = (
        {name: read_results(path) for name, path in snakemake.input.items()},
        snakemake.params,
    )
    variants = judge_variants(tables.pop("sensitivity_trials"), params.variants, params.rules)
    claims, comparisons = judge_paper(**tables, cases=params.cases, rules=params.rules)
    write_table(snakemake.output.claims, claims)
    write_table(snakemake.output.comparisons, comparisons)
    write_table(snakemake.output.sensitivity, variants)

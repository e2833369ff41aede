from harmonic_extension.core.files import write_table
from harmonic_extension.core.logs import logged
from harmonic_extension.study.claims import judge_run
from harmonic_extension.study.tables import read_results

with logged(snakemake.log[0]):
    tables = {name: read_results(path) for name, path in snakemake.input.items()}
    params = snakemake.params
    for name, table in judge_run(tables, params.cases, params.variants, params.rules).items():
        write_table(snakemake.output[name], table)

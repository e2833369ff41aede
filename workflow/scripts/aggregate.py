from harmonic_extension.core.files import write_table
from harmonic_study.analysis.tables import collect
from harmonic_study.pipeline.logs import logged

with logged(snakemake.log[0]):
    table = collect(snakemake.wildcards.table, snakemake.input.batches, snakemake.params.runs)
    write_table(snakemake.output.table, table)

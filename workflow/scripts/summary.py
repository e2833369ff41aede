from harmonic_extension.core.files import write_table
from harmonic_extension.core.logs import logged
from harmonic_extension.study.tables import read_results, summarise

with logged(snakemake.log[0]):
    write_table(snakemake.output[0], summarise(read_results(snakemake.input[0])))

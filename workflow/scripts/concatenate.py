from harmonic_extension.core.files import write_table
from harmonic_extension.core.logs import logged
from harmonic_extension.study.draws import CONVERGENCE_COLUMNS
from harmonic_extension.study.tables import read_all

with logged(snakemake.log[0]):
    write_table(snakemake.output[0], read_all(snakemake.input, CONVERGENCE_COLUMNS))

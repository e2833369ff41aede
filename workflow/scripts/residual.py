from harmonic_extension.core.files import write_table
from harmonic_extension.core.logs import logged
from harmonic_extension.study.residual import residual_table

with logged(snakemake.log[0]):
    write_table(snakemake.output[0], residual_table(snakemake.params.bandwidths))

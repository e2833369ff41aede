from harmonic_extension.core.files import write_table
from harmonic_extension.core.logs import logged
from harmonic_extension.study.continuum import line_variant_errors

with logged(snakemake.log[0]):
    write_table(snakemake.output[0], line_variant_errors(snakemake.params.variants))

from harmonic_extension.core.files import write_table
from harmonic_extension.core.logs import logged
from harmonic_extension.study.continuum import line_errors, line_solutions

with logged(snakemake.log[0]):
    write_table(snakemake.output.example, line_solutions(snakemake.params.spec, sample=0))
    write_table(snakemake.output.errors, line_errors(snakemake.params.spec))

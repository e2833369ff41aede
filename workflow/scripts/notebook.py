from harmonic_extension.core.logs import logged
from harmonic_extension.report.notebooks import execute

with logged(snakemake.log[0]):
    execute(snakemake.input.source, snakemake.wildcards.root, snakemake.output[0])

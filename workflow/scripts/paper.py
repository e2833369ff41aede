from harmonic_extension.core.logs import logged
from harmonic_extension.report.typeset import typeset
from harmonic_extension.study.results import Results

with logged(snakemake.log[0]):
    typeset(Results(snakemake.wildcards.root), snakemake.input.template, snakemake.output[0])

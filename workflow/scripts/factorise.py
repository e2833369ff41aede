from harmonic_extension.core.logs import logged
from harmonic_extension.study.artefacts import factorise

with logged(snakemake.log[0]):
    files, output = dict(snakemake.input.items()), snakemake.output
    factorise(snakemake.params.spec, files, output.parts, output.matrix)

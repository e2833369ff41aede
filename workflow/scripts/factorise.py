from harmonic_study.experiments.artefacts import factorise
from harmonic_study.pipeline.logs import logged

with logged(snakemake.log[0]):
    files = {name: path for name, path in snakemake.input.items() if path}
    factorise(snakemake.params.spec, files, snakemake.output.factor, snakemake.output.matrix)

from harmonic_study.experiments.artefacts import save_geodesics
from harmonic_study.pipeline.logs import logged

with logged(snakemake.log[0]):
    save_geodesics(dict(snakemake.input.items()), snakemake.output.geodesics)

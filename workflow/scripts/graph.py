from harmonic_extension.core.logs import logged
from harmonic_extension.study.artefacts import save_neighbors

with logged(snakemake.log[0]):
    save_neighbors(snakemake.params.spec, dict(snakemake.input.items()), snakemake.output[0])

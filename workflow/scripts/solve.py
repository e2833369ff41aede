from harmonic_study.experiments.trials import Experiment, write_batch
from harmonic_study.pipeline.logs import logged

with logged(snakemake.log[0]):
    trials = range(int(snakemake.wildcards.start), int(snakemake.wildcards.stop))
    files = {name: path for name, path in snakemake.input.items() if path}
    write_batch(Experiment(snakemake.params.spec, files), trials, snakemake.output.trials)

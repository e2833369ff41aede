from harmonic_study.experiments.own_methods import OwnExperiment
from harmonic_study.experiments.trials import write_batch
from harmonic_study.pipeline.logs import logged

with logged(snakemake.log[0]):
    trials = range(int(snakemake.wildcards.start), int(snakemake.wildcards.stop))
    experiment = OwnExperiment(snakemake.params.spec, dict(snakemake.input.items()))
    write_batch(experiment, trials, snakemake.output.trials)

from harmonic_extension.core.logs import logged
from harmonic_extension.study.trials import run_batch

with logged(snakemake.log[0]):
    trials = range(int(snakemake.wildcards.start), int(snakemake.wildcards.stop))
    run_batch(snakemake.params.spec, dict(snakemake.input.items()), trials, snakemake.output[0])

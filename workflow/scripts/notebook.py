from pathlib import Path

from harmonic_study.pipeline.logs import logged
from harmonic_study.report.notebooks import execute

with logged(snakemake.log[0]):
    execute(snakemake.input.source, Path(snakemake.input.run).parent, snakemake.output.notebook)

import shutil

from harmonic_extension.core.files import atomic
from harmonic_study.pipeline.logs import logged

with logged(snakemake.log[0]):
    for published, copy in zip(snakemake.input.published, snakemake.output, strict=True):
        with atomic(copy) as scratch:
            shutil.copyfile(published, scratch)

import sys

from harmonic_extension.core.logs import logged
from harmonic_extension.report.verification import verify

with logged(snakemake.log[0]):
    print(verify(snakemake.input.tables), file=sys.stderr)

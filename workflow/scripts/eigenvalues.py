import pandas as pd

from harmonic_extension.core.files import write_table
from harmonic_study.experiments.eigenvalues import EIGENVALUE_COLUMNS, eigenvalue_rows
from harmonic_study.experiments.trials import Experiment
from harmonic_study.pipeline.logs import logged

with logged(snakemake.log[0]):
    rows = []
    for i, (spec, *draws) in enumerate(snakemake.params.runs):
        files = {kind: paths[i] for kind, paths in snakemake.input.items()}
        rows += eigenvalue_rows(Experiment(spec, files), *draws)
    write_table(snakemake.output.table, pd.DataFrame(rows, columns=EIGENVALUE_COLUMNS))

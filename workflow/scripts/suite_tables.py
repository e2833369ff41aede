from harmonic_extension.core.files import write_table
from harmonic_extension.core.logs import logged
from harmonic_extension.study.draws import SUITE_COLUMNS
from harmonic_extension.study.tables import read_all, summarise_suite

with logged(snakemake.log[0]):
    trials = read_all(snakemake.input.cases, SUITE_COLUMNS)
    write_table(snakemake.output.trials, trials)
    write_table(snakemake.output.summary, summarise_suite(trials))

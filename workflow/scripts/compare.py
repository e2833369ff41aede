import sys

from harmonic_extension.core.files import write_table
from harmonic_study.analysis.compare import gather_comparison, own_leads, source_table
from harmonic_study.analysis.tables import read_results
from harmonic_study.pipeline.logs import logged

with logged(snakemake.log[0]):
    params, output = snakemake.params, snakemake.output
    names = {source["table"] for source in params.sources}
    tables = {name: read_results(snakemake.input[name]) for name in names}
    trials, sources = gather_comparison(params.sources, tables), source_table(params.sources)
    write_table(output.trials, trials)
    write_table(output.leads, own_leads(trials, params.own, params.rules))
    write_table(output.sources, sources)
    print("Where the errors come from:", sources.to_string(index=False), sep="\n", file=sys.stderr)

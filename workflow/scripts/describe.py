from harmonic_extension.core.files import write_json
from harmonic_study.pipeline.logs import logged
from harmonic_study.results import describe_run

with logged(snakemake.log[0]):
    files, params = snakemake.input, snakemake.params
    stages = zip(params.datasets, files.points, files.graph, strict=True)
    datasets = {name: {"points": points, "graph": graph} for name, points, graph in stages}
    run = describe_run(snakemake.wildcards.root, params.config, datasets, files.statuses)
    write_json(snakemake.output.run, run)

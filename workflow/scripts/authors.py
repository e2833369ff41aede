from harmonic_extension.core.files import write_table
from harmonic_extension.core.logs import logged
from harmonic_extension.study.authors import beside_authors
from harmonic_extension.study.tables import read_results

with logged(snakemake.log[0]):
    tables = {name: read_results(path) for name, path in snakemake.input.items()}
    write_table(snakemake.output[0], beside_authors(tables.pop("authors"), tables))

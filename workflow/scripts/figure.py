from harmonic_extension.core.logs import logged
from harmonic_extension.figures.catalogue import draw
from harmonic_extension.figures.style import save
from harmonic_extension.study.tables import read_all

with logged(snakemake.log[0]):
    table, titles = read_all(snakemake.input.tables), snakemake.params.titles
    figure = draw(snakemake.wildcards.figure, table, titles, snakemake.input.pictures)
    save(figure, snakemake.output)

from harmonic_extension.core.logs import logged
from harmonic_extension.figures.catalogue import draw
from harmonic_extension.figures.style import save
from harmonic_extension.study.tables import read_all

with logged(snakemake.log[0]):
    figure = draw(snakemake.wildcards.figure, read_all(snakemake.input), snakemake.params.titles)
    save(figure, snakemake.output)

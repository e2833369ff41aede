from pathlib import Path

from harmonic_study.analysis.tables import read_results
from harmonic_study.figures.catalogue import draw
from harmonic_study.figures.style import THEME, save
from harmonic_study.pipeline.logs import logged

with logged(snakemake.log[0]):
    tables = {Path(path).stem: read_results(path) for path in snakemake.input.tables}
    titles = snakemake.params.titles
    THEME.choose(**snakemake.params.style, methods=titles.get("methods", {}))
    figure = draw(snakemake.wildcards.figure, tables, titles, snakemake.input.pictures)
    save(figure, snakemake.output)

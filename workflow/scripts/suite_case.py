from harmonic_extension.core.files import write_table
from harmonic_extension.core.logs import logged
from harmonic_extension.datasets.points import Points
from harmonic_extension.study.suite import run_suite

with logged(snakemake.log[0]):
    points = Points.load(snakemake.input.points)
    write_table(snakemake.output[0], run_suite(snakemake.params.spec, points).round(5))

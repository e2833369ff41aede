from harmonic_extension.core.logs import logged
from harmonic_extension.datasets.fetch import Store
from harmonic_extension.datasets.prepare import prepare

with logged(snakemake.log[0]):
    points = prepare(snakemake.params.spec, Store.from_config(snakemake.config))
    print(f"{points.X.shape[0]} x {points.X.shape[1]}, classes {points.classes.tolist()}")
    points.save(snakemake.output[0])

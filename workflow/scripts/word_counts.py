from harmonic_extension.core.logs import logged
from harmonic_extension.datasets.fetch import Store
from harmonic_extension.datasets.sources import NEWSGROUPS
from harmonic_extension.datasets.word_counts import save_counts

with logged(snakemake.log[0]):
    save_counts(Store.from_config(snakemake.config).locate(NEWSGROUPS), snakemake.output[0])

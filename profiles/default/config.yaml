# Snakemake applies this profile by itself.
# Its usual scheduler starts a solver that, on Apple silicon, is an Intel program.
scheduler: greedy

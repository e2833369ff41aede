"""Timings beside the peers. `./run benchmark --help` lists the cases."""

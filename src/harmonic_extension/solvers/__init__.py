"""Linear algebra on graphs. Nothing here knows of classes or datasets.

Throughout, K = D - W is the graph Laplacian without the paper's factor 1 / t. Start at `base`,
which states the one system that the methods pose. Two solvers take it:

- `direct` factorises each system, and suits a dense graph that is solved on once or twice;
- `iterative` suits a sparse graph. It runs `krylov` under `preconditioner` and `multigrid`.

The kernels work on "panels": arrays with a column for each of the right-hand sides that are solved
together; see `core.lanes`.

`diffusion` takes the time steps of PoissonMBO, and `spreading` solves the system of LGC.
"""

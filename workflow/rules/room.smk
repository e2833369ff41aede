# The memory that a job asks for, and whether a run fits the machine.

from harmonic_study.pipeline.availability import is_out_of_reach


def dense_memory(wildcards, input):
    """A little over two n x n matrices, in MB, beside the interpreter's own 600."""
    n = 16_000  # the paper's, for as long as the graph is not there to tell
    graph = Path(input.graph)
    if graph.exists():
        bytes_per_point = 12 * spec_at(f"{wildcards.points}/{wildcards.graph}").n_neighbors
        n = graph.stat().st_size / bytes_per_point
    return int(600 + 17e-6 * n * n)


def solve_memory(wildcards):
    """Private memory. A dense inverse is one memory map that all jobs share."""
    if not is_factorised(wildcards):
        return 700
    return 3000 if spec_of(wildcards).options.steady else 1200  # lowering mu takes W itself


def own_memory(wildcards, input):
    spec = spec_of(wildcards)
    return dense_memory(wildcards, input) if spec.recipe.is_dense else 1200


def check_machine():
    """Stop before any work if the packages are missing, or the Green's matrices cannot fit."""
    if not (IS_INSTALLED or USES_CONDA):
        sys.exit("The project's packages are not installed here. Add --sdm conda, or use ./run.")
    keys = set()
    # The jobs behind a table are not known until its data is fetched, so ask its plan.
    for job in workflow.dag.needrun_jobs():
        if job.rule.name == "aggregate" and config["check_room"]:
            plan = plan_of(job.wildcards.root)
            for run in planned_runs(job.wildcards):
                is_done = all(map(os.path.exists, plan.batches(run)))
                if not (is_done or run.collection and is_out_of_reach(run.collection, config)):
                    keys.add(plan.specs[run.key].factor)
    sizes = [
        machine.expected_points(spec_at(spec_at(key).points))
        for key in filter(None, keys)
        if spec_at(key).kind == "green" and not os.path.exists(cache_file("matrix", key))
    ]
    folder = Path(FULL if os.path.exists(FULL) else ".")
    if message := machine.shortage(sizes, folder, counts_memory=IS_LOCAL):
        sys.exit(message)

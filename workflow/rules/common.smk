# The wildcards, and the functions that rules call.

import inspect
import re
from dataclasses import asdict
from importlib.util import find_spec

from harmonic_extension.methods import METHODS
from harmonic_study.datasets.sources import COLLECTIONS, WORD_COUNTS
from harmonic_study.pipeline import availability
from harmonic_study.pipeline.code import PACKAGES, code_digest, loaded_file, notebook_digest
from harmonic_study.pipeline.paths import cache_file, source_files, spec_inputs, status_file


def one_of(names):
    """A constraint that admits just these names."""
    return "|".join(map(re.escape, names)) or "(?!)"


# A stage's folder: its main choices in words, then a digest of all of them.
STAGE = r"[^/]+-[0-9a-f]{8}"


wildcard_constraints:
    root=one_of([FULL, QUICK]),
    collection=one_of(COLLECTIONS),
    points=STAGE,
    graph=r"\d+_(?:exact|approximate|auto)_neighbors",
    weights=STAGE,
    method=STAGE,
    case=STAGE,
    start=r"\d+",
    stop=r"\d+",
    figure=one_of(FIGURE_TABLES) + r"|(?:dataset|sweep)_[\w-]+",
    picture=r"\w+",
    notebook=one_of(NOTEBOOKS),


def spec_of(wildcards):
    """What a job is to compute. Its folders, joined, are the key of that in the plan."""
    folders = [wildcards.get(name) for name in ("points", "graph", "weights", "method", "case")]
    return SPECS["/".join(filter(None, folders))]


def code_of(script, *methods, loads=()):
    """As a param, this reruns a job when the code that computes it has changed.

    No import statement shows the `methods` that the job runs, nor what else it `loads` by name.
    """
    modules = [Path(inspect.getfile(METHODS[name].solve)) for name in methods]
    modules += map(loaded_file, loads)
    return code_digest(PROJECT / f"workflow/scripts/{script}.py", *modules)


def code_of_graph(wildcards):
    is_exact = spec_of(wildcards).search == "exact"
    return code_of("graph", loads=[] if is_exact else ["approximate"])


def can_run(collection):
    """Whether a dataset could be had. Asking makes a rule wait for the checkpoint `fetch`."""
    if collection is None:
        return True
    return availability.is_available(checkpoints.fetch.get(collection=collection).output[0])


def is_factorised(wildcards):
    """Whether trials share an inverse. Those on sparse weights are solved by iteration."""
    return spec_of(wildcards).factor is not None


def possible_runs(wildcards):
    """Those of a table whose data could be had."""
    return [run for run in PLANS[wildcards.root].tables[wildcards.table] if can_run(run.collection)]


def batches_of(wildcards):
    """Each once, though runs that differ in nothing that a method reads share its batches."""
    paths = (
        path for run in possible_runs(wildcards) for path in PLANS[wildcards.root].batches(run)
    )
    return list(dict.fromkeys(paths))


def runs_of(wildcards):
    """The fields of each run of a table, with the positions of its batches in `batches_of`."""
    plan = PLANS[wildcards.root]
    positions = {path: position for position, path in enumerate(batches_of(wildcards))}
    return [
        asdict(run) | {"batches": [positions[path] for path in plan.batches(run)]}
        for run in possible_runs(wildcards)
    ]


def datasets_of(wildcards):
    """For each dataset that could be had, the files of its points and of its graph."""
    plan = PLANS[wildcards.root]
    return {
        name: {"points": cache_file("points", key), "graph": cache_file("graph", plan.graphs[name])}
        for name, key in plan.points.items()
        if can_run(SPECS[key].collection)
    }


def dataset_files_of(wildcards):
    return [path for files in datasets_of(wildcards).values() for path in files.values()]


def suite_trials(wildcards):
    """The trials of `auto` and of its rivals, on each dataset that could be had."""
    keys = [
        key for key in PLANS[FULL].suite.values() if can_run(SPECS[SPECS[key].points].collection)
    ]
    return expand("results/cache/datasets/{key}/{side}.csv", key=keys, side=["auto", "rivals"])


def readings_of(wildcards):
    """The errors of each reading of GLM whose dataset could be had."""
    return [
        f"results/cache/datasets/{key}/mean_errors.csv"
        for key, spec in READINGS.items()
        if can_run(SPECS[spec.points].collection)
    ]


def recovered_pictures_of(wildcards):
    (key,) = {k for k in PLANS[wildcards.root].images if SPECS[k].picture == wildcards.picture}
    return cache_file("pictures", key)


def tables_of_figure(wildcards):
    if wildcards.figure.startswith("dataset_"):
        return table_files(wildcards.root, DATASET_FIGURE_TABLES)
    names = FIGURE_TABLES.get(wildcards.figure, [wildcards.figure])
    sweeps = sweep_tables(wildcards.root)
    wanted = [name for name in names if name in sweeps or not name.startswith("sweep_")]
    return table_files(wildcards.root, wanted)


def pictures_of_figure(wildcards):
    return picture_files(wildcards.root) if wildcards.figure == "images" else []


def dense_memory(wildcards, input):
    """A little over two n x n matrices, in MB, beside the interpreter's own 600."""
    n = 16_000  # the paper's, for as long as the graph is not there to tell
    graph = Path(input.graph)
    if graph.exists():
        bytes_per_point = 12 * SPECS[spec_of(wildcards).graph].n_neighbors
        n = graph.stat().st_size / bytes_per_point
    return int(600 + 17e-6 * n * n)


def solve_memory(wildcards):
    """Private memory. A dense inverse is one memory map that all jobs share."""
    if not is_factorised(wildcards):
        return 700
    return 3000 if spec_of(wildcards).options.steady else 1200  # lowering mu takes W itself


def report_missing_data():
    if notice := availability.data_notice(COLLECTIONS):
        print(notice, file=sys.stderr)

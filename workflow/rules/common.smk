# The wildcards, and the functions that rules call.

import re
from dataclasses import asdict

from harmonic_study.datasets.sources import COLLECTIONS, WORD_COUNTS, data_folder
from harmonic_study.pipeline import availability
from harmonic_study.pipeline.glm_readings import plan_readings
from harmonic_study.pipeline.own_methods import code_files
from harmonic_study.pipeline.paths import cache_file, own_files, spec_inputs, status_file
from harmonic_study.pipeline.published import PUBLISHED_TABLES, published_twin, source_of

READINGS = plan_readings(plan_of(FULL))
PUBLISHED_TRIALS = [PUBLISHED / f"{name}.csv" for name in PUBLISHED_TABLES]
STATUSES = {name: Path(located(status_file(name))) for name in COLLECTIONS}
# Read once, before any job replaces a status.
ATTEMPTS = {
    name: availability.attempt_number(name, status, data_folder(config))
    for name, status in STATUSES.items()
}
# From this many points, finding the shortest paths again takes longer than reading them.
STORE_GEODESICS_FROM = 10_000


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
    figure=one_of(FIGURE_TABLES) + r"|compare|(?:dataset|sweep)_[\w-]+",
    picture=r"\w+",
    notebook=one_of(NOTEBOOKS),


def spec_at(key):
    return READINGS.get(key) or plan_of(FULL).specs.get(key) or plan_of(QUICK).specs[key]


def spec_of(wildcards):
    """What a job is to compute. Its folders, joined, are the key of that in the plan."""
    folders = [wildcards.get(name) for name in ("points", "graph", "weights", "method", "case")]
    return spec_at("/".join(filter(None, folders)))


def method_of(wildcards):
    return [spec_of(wildcards).method]


def search_of(wildcards):
    return [] if spec_of(wildcards).search == "exact" else ["approximate"]


def sources_of(wildcards):
    """A public dataset's status; or a user's files, which count by content and not by date."""
    dataset = spec_of(wildcards)
    if dataset.collection:
        return [status_file(dataset.collection)]
    return [ancient(unprefixed(path)) for path in own_files(dataset)]


def geodesics_of(wildcards):
    """The stored shortest paths, if the job needs all of them and they are worth storing."""
    spec = spec_of(wildcards)
    needs_weights = not wildcards.get("method") or spec.options.steady
    is_large = machine.expected_points(spec_at(spec.points)) >= STORE_GEODESICS_FROM
    if needs_weights and is_large and spec.recipe.graph == "geodesic":
        return cache_file("geodesics", spec.graph)
    return []


def can_run(collection):
    """Whether a dataset could be had. Asking makes a rule wait for the checkpoint `fetch`."""
    if collection is None:
        return True
    return availability.is_available(checkpoints.fetch.get(collection=collection).output[0])


def is_factorised(wildcards):
    """Whether trials share an inverse. Those on sparse weights are solved by iteration."""
    return spec_of(wildcards).factor is not None


def planned_runs(wildcards):
    """Those of a table. "compare_computed" has those of the comparison that are not published."""
    plan = plan_of(wildcards.root)
    if wildcards.table != "compare_computed":
        return plan.tables[wildcards.table]
    if not plan.own_methods:
        sys.exit("There is nothing to compare: add `own_methods` to config.yaml.")
    return [
        run for run in plan.tables["compare"] if not published_twin(run, plan, plan_of(REDRAWN))
    ]


def possible_runs(wildcards):
    """Those of a table whose data could be had."""
    return [run for run in planned_runs(wildcards) if can_run(run.collection)]


def batches_of(wildcards):
    """Each once, though runs that differ in nothing that a method reads share its batches."""
    paths = (
        path for run in possible_runs(wildcards) for path in plan_of(wildcards.root).batches(run)
    )
    return list(dict.fromkeys(paths))


def runs_of(wildcards):
    """The fields of each run of a table, with the positions of its batches in `batches_of`."""
    plan = plan_of(wildcards.root)
    positions = {path: position for position, path in enumerate(batches_of(wildcards))}
    return [
        asdict(run) | {"batches": [positions[path] for path in plan.batches(run)]}
        for run in possible_runs(wildcards)
    ]


def datasets_of(wildcards):
    """The names of those that could be had."""
    points = plan_of(wildcards.root).points
    return [name for name, key in points.items() if can_run(spec_at(key).collection)]


def dataset_files_of(wildcards):
    plan = plan_of(wildcards.root)
    return {
        kind: [cache_file(kind, keys[name]) for name in datasets_of(wildcards)]
        for kind, keys in {"points": plan.points, "graph": plan.graphs}.items()
    }


def breakdown_runs(wildcards):
    """For each run of PIM on dense weights in the sweep `size`: its spec, draws and value."""
    plan = plan_of(wildcards.root)
    return [
        (spec, run.labels_per_class, run.trials, run.columns["value"])
        for run in plan.tables.get("sweep_size", [])
        if (spec := plan.specs[run.key]).method == "pim" and spec.factor and can_run(run.collection)
    ]


def breakdown_files(wildcards):
    files = [spec_inputs(spec) for spec, *_ in breakdown_runs(wildcards)]
    return {kind: [f[kind] for f in files] for kind in ("points", "graph", "factor", "matrix")}


def compared_sources(wildcards):
    """For each run of the comparison whose data could be had, where its rows are."""
    plan = plan_of(FULL)
    runs = [run for run in plan.tables["compare"] if can_run(run.collection)]
    return [source_of(run, plan, plan_of(REDRAWN)) for run in runs]


def own_code_of(wildcards):
    return code_files(spec_of(wildcards).own)


def own_package_of(wildcards):
    own = spec_of(wildcards).own
    return {} if own.module.endswith(".py") else software.versions([own.package], LOCK)


def suite_trials(wildcards):
    """The trials of `auto` and of its rivals, on each dataset that could be had."""
    keys = [
        key
        for key in plan_of(FULL).suite.values()
        if can_run(spec_at(spec_at(key).points).collection)
    ]
    return expand("results/cache/datasets/{key}/{side}.csv", key=keys, side=["auto", "rivals"])


def readings_of(wildcards):
    """The errors of each reading of GLM whose dataset could be had."""
    return [
        f"results/cache/datasets/{key}/mean_errors.csv"
        for key, spec in READINGS.items()
        if can_run(spec_at(spec.points).collection)
    ]


def recovered_pictures_of(wildcards):
    (key,) = {k for k in plan_of(wildcards.root).images if spec_at(k).picture == wildcards.picture}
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


def report_missing_data():
    if notice := availability.data_notice(STATUSES.values()):
        print(notice, file=sys.stderr)

"""Every key of the config makes stale what depends on it, or says only how to run.

config_keys.yaml places each key. Snakemake builds the jobs behind a result, and the test takes
from each what Snakemake compares: its input files, and its params as Snakemake records them.
"""

import asyncio
from functools import cache
from pathlib import Path

import pytest
import yaml
from plans import DEFAULTS, ROOT, SCHEMA
from snakemake.api import SnakemakeApi
from snakemake.settings import types as settings

from harmonic_study.pipeline.config import merged
from harmonic_study.pipeline.sections import nested

pytestmark = pytest.mark.workflow
HOW_TO_RUN = {
    "data_dir": "elsewhere",
    "require_data": True,
    "download": False,
    "download_timeout": 1,
    "download_retries": 1,
    "check_room": False,
    "oversubscribe": True,
    "batch_size": None,  # it cuts the same trials into other files; test_workflow.py holds that
}
PLACES = yaml.safe_load(Path(__file__).with_name("config_keys.yaml").read_text())
PLACED = {key: (files, value) for files, keys in PLACES.items() for key, value in keys.items()}
SMALL = """
datasets: {mnist: null, newsgroups: null, mine: {source: text_folder, path: mine.py}}
trials: 2
labels_per_class: [1, 2]
figure2: [digits]
inferred: {datasets: [digits]}
control: {datasets: [digits], unequal: {datasets: [digits]}}
sweeps: {mine: {key: size, values: [100, 200], methods: [glm]}}
convergence: {cases: {mine: {manifold: disk, t_factor: 1}}}
modern: {methods: [poisson]}
sensitivity:
  datasets: [digits]
  only: [mine]
  variants: {mine: {setting: {graph: {weights: knn}}}}
  line: {mine: {t: 0.5}}
glm_readings: {readings: {mine: {}}}
frontier:
  datasets:
    {mnist: null, fashion: null, newsgroups: null, digits: {source: digits},
     mine: {source: text_folder, path: mine.py}}
  features: {digits: {mine: {features: gradients}}, mine: {mine: {features: lsa}}}
  runs: [{method: nearest}]
suite: {tuning: {mine: {source: digits}}}
own_methods:
  mine: {function: "mine.py:mine"}
  estimator: {estimator: sklearn.semi_supervised.LabelPropagation}
"""


def keys_of(schema, path=""):
    """The dotted keys. Settings and datasets are spelt out once, where they first occur."""
    entry = schema.get("additionalProperties")
    is_repeat = schema is SCHEMA["$defs"]["setting"] or schema is SCHEMA["$defs"]["datasets"]
    if is_repeat and path != "datasets.":
        yield path[:-1]
    elif "properties" in schema:
        for name, inner in schema["properties"].items():
            yield from keys_of(inner, f"{path}{name}.")
    elif "properties" in schema.get("items", {}):
        yield from keys_of(schema["items"], path)
    elif isinstance(entry, dict):
        yield from keys_of(entry, f"{path}mine.")
    else:
        yield path[:-1]


def test_every_key_is_placed():
    placed = [key.replace(".estimator.", ".mine.") for key in [*PLACED, *HOW_TO_RUN]]
    assert sorted(keys_of(SCHEMA)) == sorted(placed)


@pytest.fixture(scope="module")
def made_from(tmp_path_factory):
    """From some results, and a layer of config, to what each result would be made from."""
    folder = tmp_path_factory.mktemp("keys")
    (folder / "mine.py").write_text("def mine(): ...\ndef other(): ...\n")
    parts = {part: DEFAULTS["suite"][part] for part in ("tuning", "held_out", "fresh")}
    no_suite = {"suite": {part: dict.fromkeys(names) for part, names in parts.items()}}
    (folder / "config.yaml").write_text(yaml.dump(merged(no_suite, yaml.safe_load(SMALL))))

    @cache
    def build(files, layer="{}"):
        targets = [f"results/{file}" for file in files.split()]
        with pytest.MonkeyPatch.context() as patch, SnakemakeApi() as api:
            patch.chdir(folder)
            workflow_api = api.workflow(
                settings.ResourceSettings(cores=1),
                settings.ConfigSettings(config=yaml.safe_load(layer)),
                snakefile=ROOT / "Snakefile",
            )
            workflow_api.dag(settings.DAGSettings(targets=targets))
            workflow = workflow_api._workflow
            workflow._prepare_dag(forceall=False, ignore_incomplete=True, lock_warn_only=True)
            asyncio.run(workflow.dag.init())

            @cache
            def record(job):
                earlier = frozenset(map(record, workflow.dag.dependencies[job]))
                return frozenset(job.input), str(workflow.persistence._params(job)), earlier

            return [
                record(job) for file in targets for job in workflow.dag.jobs if file in job.output
            ]

    return build


@pytest.mark.parametrize("key", PLACED)
def test_a_change_makes_its_results_stale(made_from, key):
    files, value = PLACED[key]
    layer = nested(key, value)
    if key.startswith("frontier.runs."):
        layer["frontier"]["runs"] = [{"method": "nearest"} | layer["frontier"]["runs"]]
    before, after = made_from(files), made_from(files, yaml.dump(layer))
    assert [old != new for old, new in zip(before, after, strict=True)] == [True] * len(
        files.split()
    )


def test_the_ways_of_running_make_nothing_stale(made_from):
    layer = {key: value for key, value in HOW_TO_RUN.items() if value is not None}
    assert made_from("report.pdf", yaml.dump(layer)) == made_from("report.pdf")


def test_a_users_parameters_make_only_the_comparison_stale(made_from):
    layer = yaml.dump(nested("own_methods.mine.parameters.steps", 2))
    assert made_from("report.pdf", layer) == made_from("report.pdf")


def test_the_style_of_figures_reruns_no_solve(made_from):
    layer = yaml.dump({"figure_style": {"width": 5, "font_size": 8}})
    tables = "tables/trials.csv tables/compare.csv run.json"
    assert made_from(tables, layer) == made_from(tables)

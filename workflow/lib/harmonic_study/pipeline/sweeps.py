"""The config's `sweeps`: one choice, varied over a list of values."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from harmonic_study.datasets.sources import KNOWN_SIZES, TEXT_SOURCES
from harmonic_study.pipeline.config import Config, merged
from harmonic_study.pipeline.runs import Run, Runs
from harmonic_study.pipeline.sections import nested
from harmonic_study.pipeline.stages import IMAGE_SOURCES, Case
from harmonic_study.pipeline.validation import invalid

_SOURCES_OF_FEATURES = {"lsa": TEXT_SOURCES, "gradients": (*IMAGE_SOURCES, "npz")}


def sweep_runs(runs: Runs, name: str) -> list[Run]:
    """A run for each dataset, method and value of the sweep `name`.

    Raises
    ------
    ValueError
        If a value does not suit a dataset or a method, or if the key changes none of them.
    """
    inherited = {key: runs.config[key] for key in ("methods", "labels_per_class", "trials")}
    sweep = inherited | runs.config["sweeps"][name]
    cases = [
        (method, runs.case(dataset, entry, runs.own_layer(method), sweep.get("setting", {})))
        for dataset, entry in runs.datasets.items()
        if dataset in sweep.get("datasets", runs.datasets)
        for method in sweep["methods"]
    ]
    try:
        return _at_each_value(runs, sweep, cases)
    except ValueError as error:
        raise invalid([f"sweeps.{name}: {error}"]) from None


def _at_each_value(runs: Runs, sweep: Config, cases: list[tuple[str, Case]]) -> list[Run]:
    planned = [
        runs.plan(varied, method, sweep["labels_per_class"], sweep["trials"], value=_spelt(value))
        for method, case in cases
        for value, varied in _varied_cases(sweep, case)
    ]
    specs = [runs.stages.specs[run.key] for run in planned]
    curves = {(spec.dataset, spec.method) for spec in specs}
    distinct = {(run.key, run.decision) for run in planned}
    values = {run.columns["value"] for run in planned}
    if len(values) > 1 and len(distinct) == len(curves):
        raise ValueError(
            f"{sweep['key']} changes nothing for {', '.join(sweep['methods'])} "
            f"on {', '.join(dict.fromkeys(case.name for _, case in cases))}."
        )
    return planned


def _varied_cases(sweep: Config, case: Case) -> Iterator[tuple[Any, Case]]:
    source = case.entry["source"]
    for value in sweep["values"]:
        if sweep["key"] != "size":
            if sweep["key"] == "features" and source not in _SOURCES_OF_FEATURES.get(
                value, [source]
            ):
                raise ValueError(f"features: {value} does not suit {case.name}.")
            yield value, replace(case, setting=merged(case.setting, nested(sweep["key"], value)))
        elif not sweep.get("within_dataset") or _begins_the_dataset(value, case.entry):
            if value > KNOWN_SIZES.get(source, value):
                raise ValueError(f"{case.name} has {KNOWN_SIZES[source]} rows, not {value}.")
            yield value, replace(case, entry=case.entry | {"size": value})


def _begins_the_dataset(size: int, entry: Config) -> bool:
    """Whether the first `size` rows of the source are sure to be rows of the dataset."""
    is_selection = entry.keys() & {"sample", "fraction", "groups", "imbalance"}
    return not is_selection and size <= entry.get("size", KNOWN_SIZES.get(entry["source"], 0))


def _spelt(value: Any) -> str:
    """As a config spells it."""
    return value if isinstance(value, str) else json.dumps(value)

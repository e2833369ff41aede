"""Where the intermediate files lie.

The work on a dataset is a chain of folders, one inside the other, in the order of the stages:

    results/cache/datasets/POINTS/points.npz
    results/cache/datasets/POINTS/GRAPH/neighbors.npz, geodesics.npy
    results/cache/datasets/POINTS/GRAPH/WEIGHTS/inverse.npy, inverse_parts.npz
    results/cache/datasets/POINTS/GRAPH/WEIGHTS/METHOD/trials_0-100.csv

The *key* of a stage is its chain, such as "POINTS/GRAPH". A folder's name spells out its main
choices and ends in a digest of all of them. So a changed choice makes a new folder, which reruns
only what lies inside it, and settings that begin alike share their first stages.
"""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from harmonic_study.datasets.sources import Dataset
from harmonic_study.experiments.specs import FactorSpec, GraphSpec, SuiteSpec, TrialSpec

CACHE = "results/cache"
_FILES = {
    "points": "datasets/{}/points.npz",
    "graph": "datasets/{}/neighbors.npz",
    "geodesics": "datasets/{}/geodesics.npy",
    "factor": "datasets/{}/inverse_parts.npz",
    "matrix": "datasets/{}/inverse.npy",
    "convergence": "convergence/{}/errors.csv",
    "image": "images/{}/psnr.csv",
    "pictures": "images/{}/pictures.npz",
}
_DIGEST_LENGTH = 8  # hexadecimal digits: ample for the few folders that lie side by side


def cache_file(kind: str, key: str) -> str:
    """The file of one `kind`, such as "points" or "graph", for the stage `key`."""
    return f"{CACHE}/{_FILES[kind].format(key)}"


def status_file(collection: str) -> str:
    """The record of the last attempt to fetch a dataset's files."""
    return f"{CACHE}/fetch/{collection}.json"


def batch_file(key: str, start: int, stop: int, is_own: bool = False) -> str:
    """The errors of the trials from `start` up to, but without, `stop`."""
    return f"{CACHE}/datasets/{key}/{'own_' if is_own else ''}trials_{start}-{stop}.csv"


def folder_name(title: str, shown: Mapping[str, object], choices: Mapping[str, object]) -> str:
    """`title`, the `shown` choices in words, and a digest of all the `choices`.

    Examples
    --------
    >>> shown = {"t_scale": 0.25, "self_loops": False, "t": None}
    >>> folder_name("geodesic", shown, shown)[:-8]
    'geodesic-t_scale_0.25-no_self_loops-'
    """
    words = [_in_words(name, value) for name, value in shown.items() if value is not None]
    return "-".join([title, *words, digest(choices)[:_DIGEST_LENGTH]])


def digest(choices: Mapping[str, object]) -> str:
    """Choices that are None do not count, so that adding an optional one renames nothing."""
    stated = {name: value for name, value in choices.items() if value is not None}
    return hashlib.sha256(json.dumps(stated, sort_keys=True).encode()).hexdigest()


def _in_words(name: str, value: object) -> str:
    if isinstance(value, bool):
        return name if value else f"no_{name}"
    if isinstance(value, int | float):
        return f"{name}_{value:g}".replace("+", "")
    return f"{name}_{value}"


def spec_inputs(spec: GraphSpec | FactorSpec | TrialSpec | SuiteSpec) -> dict[str, str]:
    """The files of the earlier stages that a spec names, by their kind."""
    keys = {kind: getattr(spec, kind, None) for kind in ("points", "graph", "factor")}
    keys["matrix"] = keys["factor"]
    return {kind: cache_file(kind, key) for kind, key in keys.items() if key}


def own_files(dataset: Dataset) -> list[Path]:
    """The user's files and folders behind a dataset: its `path`, and an encoder that is one."""
    paths = [Path(dataset.path).expanduser()] if dataset.path and not dataset.collection else []
    if dataset.encoder and (encoder := Path(dataset.encoder).expanduser()).exists():
        paths.append(encoder)
    return paths

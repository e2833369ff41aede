"""The packages that the jobs run on: their versions, and their conda environment."""

import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

import yaml

from harmonic_extension.core.files import write_text
from harmonic_study.pipeline.contents import content_digest

_NUMERICAL = ("numpy", "scipy", "sklearn", "numba")  # these also reach a job through each other
# These only run a job, fetch its files or show its progress.
_INERT = {
    *("jsonschema", "joblib", "pooch", "psutil", "requests"),
    *("snakemake", "threadpoolctl", "tqdm", "yaml"),
}
_DISTRIBUTIONS = {
    "PIL": "pillow",
    "RAKE": "python-rake",
    "Stemmer": "pystemmer",
    "skimage": "scikit-image",
    "sklearn": "scikit-learn",
}


def versions(imported: Iterable[str], lock: Path | None = None) -> dict[str, str]:
    """The version of each package that can change what a job computes.

    Parameters
    ----------
    imported : iterable of str
        The top-level modules that its code imports.
    lock : Path, optional
        The lock of its environment, if that is not the one in which Snakemake runs.
    """
    modules = {*_NUMERICAL, *imported} - _INERT - sys.stdlib_module_names
    names = sorted(_DISTRIBUTIONS.get(module, module).replace("_", "-") for module in modules)
    if lock:
        return {name: _locked(name, lock) for name in names}
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    return {"python": python} | {name: _installed(name) for name in names}


@cache
def _installed(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return ""


@cache
def _locked(name: str, lock: Path) -> str:
    lines = lock.read_text(encoding="utf-8").splitlines()
    return " ".join(line for line in lines if line.startswith(f"{name}=="))


def conda_environment(project: Path, folder: Path) -> Path:
    """envs/environment.yaml with absolute paths, written to `folder`.

    Snakemake builds an environment from a copy of its file, where relative paths lead nowhere.
    It builds again when the file's text changes, so the text holds a digest of the lock.
    """
    source = project / "envs/environment.yaml"
    if not (project / "pyproject.toml").exists():
        raise ValueError("--sdm conda needs a clone. This installation has every package already.")
    environment = yaml.safe_load(source.read_bytes())
    pip = environment["dependencies"][-1]["pip"]
    for position, line in enumerate(pip):
        option, path = line.split()
        pip[position] = f"{option} {(source.parent / path).resolve().as_uri()}"
    text = f"# lock {content_digest(project / 'envs/requirements.lock')}\n{yaml.dump(environment)}"
    target = folder.absolute() / "environment.yaml"
    if not target.exists() or target.read_text(encoding="utf-8") != text:
        write_text(target, text)
    return target

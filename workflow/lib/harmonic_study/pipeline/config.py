"""Reading the workflow's configuration."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from harmonic_study.pipeline.sections import Config, active, completed, merged
from harmonic_study.pipeline.validation import validated
from harmonic_study.project import PROJECT

__all__ = [
    "EXECUTION_KEYS",
    "Config",
    "active",
    "checked",
    "completed",
    "defaults",
    "merged",
    "read_schema",
    "read_yaml",
]

# These say how to run, not what to compute.
EXECUTION_KEYS = (
    "data_dir",
    "require_data",
    "download",
    "download_timeout",
    "download_retries",
    "check_room",
    "oversubscribe",
)
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # the first is ten times as fast


def read_yaml(path: Path) -> Config:
    """The keys and values of a file, or an error that names it."""
    try:
        content = yaml.load(path.read_bytes(), _LOADER) or {}
    except yaml.YAMLError as error:
        raise ValueError(f"{path} is not valid YAML in UTF-8 or UTF-16: {error}") from None
    if not isinstance(content, dict):
        raise ValueError(f"{path} must hold keys and values.")
    return content


def defaults() -> Config:
    """The paper's experiment, from config.yaml, and the side studies, from workflow/defaults."""
    return merged(*_default_layers())


@cache
def _default_layers() -> list[Config]:
    paths = [*sorted((PROJECT / "workflow/defaults").glob("*.yaml")), PROJECT / "config.yaml"]
    return [read_yaml(path) for path in paths]


def read_schema() -> Config:
    return read_yaml(PROJECT / "workflow/schemas/config.schema.yaml")


def checked(config: Mapping[str, Any], schema: Config) -> Config:
    """The config with its values typed, or an error that names each wrong key.

    What it lacks of the side studies is taken from their defaults.
    """
    return validated(merged(*_default_layers()[:-1], config), schema)

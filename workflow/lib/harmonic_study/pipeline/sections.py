"""A config as nested dicts: merging them, and taking them apart."""

import copy
from collections.abc import Mapping
from typing import Any

from snakemake.utils import update_config

Config = dict[str, Any]


def merged(base: Mapping[str, Any], *layers: Mapping[str, Any]) -> Config:
    """Later layers win, key by key at every depth."""
    result: Config = {}
    for layer in (base, *layers):
        update_config(result, copy.deepcopy(layer))
    return result


def completed(config: Config, defaults: Config) -> Config:
    """`config` as it is, and the default of each key that it lacks."""
    # The first layer keeps the order of the keys, which is that of the datasets in a figure.
    return merged(config, defaults, config)


def active(entries: Mapping[str, Any]) -> Config:
    """The entries that are not switched off with null."""
    return {name: entry for name, entry in entries.items() if entry is not None}


def nested(key: str, value: Any) -> Config:
    """The layer that sets one dotted key.

    Examples
    --------
    >>> nested("lgc.alpha", 0.9)
    {'lgc': {'alpha': 0.9}}
    """
    for part in reversed(key.split(".")):
        value = {part: value}
    return value

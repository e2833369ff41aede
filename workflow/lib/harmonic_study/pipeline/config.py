"""Layering and checking the workflow's configuration."""

import copy
import difflib
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError
from snakemake.utils import update_config

from harmonic_extension.methods import METHODS

Config = dict[str, Any]

# These say how to run, not what to compute.
EXECUTION_KEYS = ("data_dir", "require_data", "download", "download_timeout", "download_retries")


def read_yaml(path: Path) -> Config:
    """The keys and values of a file, or an error that names it."""
    try:
        content = yaml.safe_load(path.read_bytes()) or {}
    except yaml.YAMLError as error:
        raise ValueError(f"{path} is not valid YAML in UTF-8 or UTF-16: {error}") from None
    if not isinstance(content, dict):
        raise ValueError(f"{path} must hold keys and values.")
    return content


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


def checked(config: Mapping[str, Any], schema: Config) -> Config:
    """The config with its values typed, or an error that names each wrong key."""
    schema["$defs"]["method"]["enum"][:] = sorted(METHODS)
    typed = _typed(config, schema)
    faults = [_describe(error) for error in Draft202012Validator(schema).iter_errors(typed)]
    if not faults:
        faults = _dangling_names(typed)
        for name, sweep in active(typed["sweeps"]).items():
            faults += [f"sweeps.{name}: {fault}" for fault in _check_sweep(sweep, schema)]
        images = typed["images"]
        if images["few"] >= images["many"] or images["scale_rank"] > images["n_neighbors"]:
            faults.append("images: few must be below many, and scale_rank at most n_neighbors")
    if faults:
        raise ValueError("The config is not valid:\n  " + "\n  ".join(faults))
    return typed


def _check_sweep(sweep: Config, schema: Config) -> list[str]:
    """Give the sweep's values the type of its key, and list what is wrong with either."""
    keys = dict(_leaves(schema["$defs"]["setting"])) | {"size": schema["$defs"]["count"]}
    key = sweep["key"]
    if key not in keys:
        close = difflib.get_close_matches(key, keys, n=1)
        advice = f"Did you mean {close[0]!r}?" if close else f"The keys are {', '.join(keys)}."
        return [f"{key!r} is no key of a setting. {advice}"]
    sweep["values"] = [_typed(value, keys[key]) for value in sweep["values"]]
    validator = Draft202012Validator({"items": keys[key], "uniqueItems": True})
    return [f"{key}: {error.message}" for error in validator.iter_errors(sweep["values"])]


def _leaves(schema: Config, prefix: str = "") -> Iterator[tuple[str, Config]]:
    """The dotted keys of a section that hold a value, each with its schema."""
    for name, inner in schema["properties"].items():
        if "properties" in inner:
            yield from _leaves(inner, f"{prefix}{name}.")
        else:
            yield prefix + name, inner


def _typed(value: Any, schema: Any) -> Any:
    """`value` with each string turned into the type that `schema` asks for.

    Snakemake passes nested --config values as strings, and YAML 1.1 reads 1e4 as one.
    """
    if not isinstance(schema, dict):
        return value
    if isinstance(value, Mapping):
        known = schema.get("properties", {})
        other = schema.get("additionalProperties")
        return {key: _typed(item, known.get(key, other)) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item, schema.get("items")) for item in value]
    kinds = schema.get("type", "string")
    if isinstance(value, str) and "null" in kinds and value in ("null", "None", "~"):
        return None
    if isinstance(value, str) and "string" not in kinds:
        is_exponent = re.fullmatch(r"[\d.]+[eE][+-]?\d+", value)
        value = float(value) if is_exponent else yaml.safe_load(value)
    # 2.0 and 2 must name the same results.
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _describe(error: ValidationError) -> str:
    path = [str(part) for part in error.absolute_path]
    if error.validator != "additionalProperties":
        return f"{'.'.join(path) or 'config'}: {error.message}"
    known = error.schema["properties"]
    faults = []
    for key in error.instance:
        if key not in known:
            faults.append(f"unknown key {'.'.join([*path, str(key)])!r}.")
            for close in difflib.get_close_matches(str(key), known, n=1):
                faults.append(f"Did you mean {close!r}?")
    return " ".join(faults)


def _dangling_names(config: Config) -> list[str]:
    """A fault for each place that names a dataset or variant which the config does not have."""
    control, sensitivity, frontier = config["control"], config["sensitivity"], config["frontier"]
    references = [
        ("figure2", config["figure2"], config["datasets"]),
        ("inferred.datasets", config["inferred"]["datasets"], config["datasets"]),
        ("control.datasets", control["datasets"], config["datasets"]),
        ("control.unequal.datasets", control["unequal"]["datasets"], config["datasets"]),
        *(
            (f"sweeps.{name}.datasets", sweep.get("datasets", []), config["datasets"])
            for name, sweep in active(config["sweeps"]).items()
        ),
        ("sensitivity.datasets", sensitivity["datasets"], config["datasets"]),
        ("sensitivity.only", sensitivity.get("only", []), sensitivity["variants"]),
        *(("frontier.runs", r.get("datasets", []), frontier["datasets"]) for r in frontier["runs"]),
        ("frontier.features", frontier["features"], frontier["datasets"]),
    ]
    return [
        f"{key}: {name!r} is none of {', '.join(known)}"
        for key, names, known in references
        for name in names
        if name not in known
    ]

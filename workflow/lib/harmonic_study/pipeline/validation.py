"""Giving a config's values their types, and naming what is wrong with it."""

import difflib
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from math import isfinite
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from harmonic_study.pipeline.methods import METHODS
from harmonic_study.pipeline.sections import Config, active

NULL_WORDS = ("null", "None", "~")  # as --config passes a nested null
_JSON_TYPES = {
    bool: "boolean",
    int: "integer",
    float: "number",
    str: "string",
    type(None): ["number", "null"],
}


def validated(config: Config, schema: Config) -> Config:
    """A complete config with its values typed, or an error that names each wrong key."""
    _enter_methods(schema)
    typed = _typed(config, schema)
    faults = [_describe(error) for error in Draft202012Validator(schema).iter_errors(typed)]
    if not faults:
        faults = _check_own_methods(typed, schema) or _dangling_names(typed)
        for name, sweep in active(typed["sweeps"]).items():
            faults += [f"sweeps.{name}: {fault}" for fault in _check_sweep(sweep, typed, schema)]
        faults += _non_finite(typed)
        images = typed["images"]
        if images["few"] >= images["many"] or images["scale_rank"] > images["n_neighbors"]:
            faults.append("images: few must be below many, and scale_rank at most n_neighbors")
    if faults:
        raise invalid(faults)
    return typed


def invalid(faults: Iterable[str]) -> ValueError:
    """The error that lists a config's faults, in one line."""
    return ValueError("The config is not valid: " + "; ".join(faults))


def with_suggestion(fault: str, name: object, known: Iterable[str]) -> str:
    """`fault`, and the known name that `name` may be a slip for."""
    close = difflib.get_close_matches(str(name), list(known), n=1)
    return f"{fault} Did you mean {close[0]!r}?" if close else fault


def _enter_methods(schema: Config) -> None:
    """Let the schema know each method's name, and the section of those with own parameters."""
    schema["$defs"]["method"]["enum"][:] = sorted(METHODS)
    for name, method in METHODS.items():
        if method.defaults:
            for keys in schema["properties"], schema["$defs"]["setting"]["properties"]:
                section = keys.setdefault(name, {**schema["$defs"]["closed"], "properties": {}})
                for parameter, default in method.defaults.items():
                    section["properties"][parameter] = {"type": _JSON_TYPES[type(default)]}


def _non_finite(value: Any, path: str = "") -> Iterator[str]:
    """A fault for each NaN or infinity, which a schema takes for numbers."""
    if isinstance(value, float) and not isfinite(value):
        yield f"{path.removesuffix('.')}: {value} is not a finite number"
    elif isinstance(value, Mapping | list):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _non_finite(item, f"{path}{key}.")


def _check_own_methods(config: Config, schema: Config) -> list[str]:
    """Give the parameters of a user's methods their types, and list what is wrong with them."""
    faults = []
    for name, entry in active(config["own_methods"]).items():
        if name in {*METHODS, "auto", "glm_mass", *schema["$defs"]["setting"]["properties"]}:
            faults.append(f"own_methods.{name}: that name is one of ours. Choose another.")
        if ("function" in entry) == ("estimator" in entry):
            faults.append(f"own_methods.{name}: give either a function or an estimator")
        entry["parameters"] = _as_meant(entry.get("parameters", {}))
    return faults


def _as_meant(value: Any) -> Any:
    """For a value that no schema describes: text that reads as a number, a flag or null is one."""
    if isinstance(value, Mapping):
        return {key: _as_meant(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_meant(item) for item in value]
    try:
        return json.loads(value) if isinstance(value, str) else value
    except ValueError:
        return value


def _check_sweep(sweep: Config, config: Config, schema: Config) -> list[str]:
    """Give the sweep's values the type of its key, and list what is wrong with either."""
    keys = dict(_leaves(schema["$defs"]["setting"])) | {"size": schema["$defs"]["count"]}
    key = sweep["key"] = re.sub(r"own_methods\.([^.]+)\.parameters\.", r"\1.", sweep["key"])
    for name, entry in active(config["own_methods"]).items():
        keys |= {f"{name}.{parameter}": {} for parameter in entry.get("parameters", {})}
        if key.startswith(f"{name}."):
            sweep.setdefault("methods", [name])
            sweep["values"] = _as_meant(sweep["values"])
    if key not in keys:
        return [with_suggestion(f"{key!r} is no key of a setting, nor size.", key, keys)]
    if keys[key]:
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
    if isinstance(value, str) and "null" in kinds and value in NULL_WORDS:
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
    return " ".join(
        with_suggestion(f"unknown key {'.'.join([*path, str(key)])!r}.", key, known)
        for key in error.instance
        if key not in known
    )


def _dangling_names(config: Config) -> list[str]:
    """A fault for each place that names a dataset or variant which the config does not have."""
    control, sensitivity, frontier = config["control"], config["sensitivity"], config["frontier"]
    methods = [*sorted(METHODS), *active(config["own_methods"])]
    references = [
        ("figure2", config["figure2"], config["datasets"]),
        ("inferred.datasets", config["inferred"]["datasets"], config["datasets"]),
        ("control.datasets", control["datasets"], config["datasets"]),
        ("control.unequal.datasets", control["unequal"]["datasets"], config["datasets"]),
        *(
            (f"sweeps.{name}.datasets", sweep.get("datasets", []), config["datasets"])
            for name, sweep in active(config["sweeps"]).items()
        ),
        *(
            (f"sweeps.{name}.methods", sweep.get("methods", []), methods)
            for name, sweep in active(config["sweeps"]).items()
        ),
        ("compare.datasets", config["compare"]["datasets"] or [], config["datasets"]),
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

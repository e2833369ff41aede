"""Giving a config's values their types, and naming what is wrong with it."""

import difflib
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from math import isfinite
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from harmonic_extension.core.choices import Facts
from harmonic_study.pipeline.config import (
    Config,
    active,
    defaults,
    merged,
    published_config,
    read_schema,
)
from harmonic_study.pipeline.methods import BUILT_IN, added_methods

NULL_WORDS = ("null", "None", "~")  # as --config passes a nested null
_JSON_TYPES = {
    bool: "boolean",
    int: "integer",
    float: "number",
    str: "string",
    type(None): ["number", "null"],
}


def checked(config: Config, *others: Config) -> Config:
    """`config` over the defaults, with its values typed; or an error that names each wrong key.

    A null may switch off an entry of the defaults, of the published run or of the `others`.
    """
    try:
        return _checked(config, others, {})
    except ValueError:
        if added := added_methods():  # the unknown name may be one of these
            return _checked(config, others, added)
        raise


def _checked(layer: Config, others: Iterable[Config], added: Mapping[str, Facts]) -> Config:
    schema = read_schema()
    _enter_methods(schema, added)
    config = _typed(merged(defaults(), layer), schema)
    named = merged(*map(_without_nulls, [published_config(), defaults(), layer, *others]))
    # A stored config may switch off a table that was fresh in its release.
    named = merged(named, {"suite": {"fresh": defaults()["suite"]["held_out"]}})
    faults = list(_idle_nulls(config, named, schema))
    faults += map(_describe, Draft202012Validator(schema).iter_errors(config))
    if not faults:
        ours = [*BUILT_IN, *added]
        faults = _check_own_methods(config, schema, ours) or _dangling_names(config, ours)
        for name, sweep in active(config["sweeps"]).items():
            faults += [f"sweeps.{name}: {fault}" for fault in _check_sweep(sweep, config, schema)]
        faults += _non_finite(config)
        images = config["images"]
        if images["few"] >= images["many"] or images["scale_rank"] > images["n_neighbors"]:
            faults.append("images: few must be below many, and scale_rank at most n_neighbors")
    if faults:
        raise invalid(faults)
    return config


def invalid(faults: Iterable[str]) -> ValueError:
    """The error that lists a config's faults, in one line."""
    return ValueError("The config is not valid: " + "; ".join(faults))


def with_suggestion(fault: str, name: object, known: Iterable[str]) -> str:
    """`fault`, and the known name that `name` may be a slip for."""
    close = difflib.get_close_matches(str(name), list(known), n=1)
    return f"{fault} Did you mean {close[0]!r}?" if close else fault


def _enter_methods(schema: Config, added: Mapping[str, Facts]) -> None:
    """Let the schema know each method's name, and the parameters of those that were added."""
    schema["$defs"]["method"]["enum"][:] = sorted([*BUILT_IN, *added])
    for name, method in added.items():
        types = {key: {"type": _JSON_TYPES[type(value)]} for key, value in method.defaults.items()}
        for keys in schema["properties"], schema["$defs"]["setting"]["properties"]:
            keys[name] = schema["$defs"]["closed"] | {"properties": types}


def _without_nulls(layer: Mapping[str, Any]) -> Config:
    return {
        name: _without_nulls(value) if isinstance(value, Mapping) else value
        for name, value in layer.items()
        if value is not None and value not in NULL_WORDS
    }


def _idle_nulls(config: Any, named: Any, schema: Any, path: str = "") -> Iterator[str]:
    """A fault for each null that switches nothing off, as when its name is misspelt."""
    if not all(isinstance(part, Mapping) for part in (config, named, schema)):
        return
    for name, value in config.items():
        if "propertyNames" in schema and value is None and name not in named:
            yield with_suggestion(f"{path}{name} is null, but there is no such entry.", name, named)
        inner = schema.get("properties", {}).get(name, schema.get("additionalProperties"))
        yield from _idle_nulls(value, named.get(name), inner, f"{path}{name}.")


def _non_finite(value: Any, path: str = "") -> Iterator[str]:
    """A fault for each NaN or infinity, which a schema takes for numbers."""
    if isinstance(value, float) and not isfinite(value):
        yield f"{path.removesuffix('.')}: {value} is not a finite number"
    elif isinstance(value, Mapping | list):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _non_finite(item, f"{path}{key}.")


def _check_own_methods(config: Config, schema: Config, ours: list[str]) -> list[str]:
    """Give the parameters of a user's methods their types, and list what is wrong with them."""
    faults = []
    for name, entry in active(config["own_methods"]).items():
        if name in {*ours, "auto", "glm_mass", *schema["$defs"]["setting"]["properties"]}:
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


def _dangling_names(config: Config, ours: list[str]) -> list[str]:
    """A fault for each place that names a dataset or variant which the config does not have."""
    control, sensitivity, frontier = config["control"], config["sensitivity"], config["frontier"]
    methods = [*sorted(ours), "auto", *active(config["own_methods"])]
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
        ("compare.methods", config["compare"]["methods"] or [], [*ours, "auto", "glm_mass"]),
        ("suite.methods", config["suite"]["methods"], methods),
        ("frontier.runs", [run["method"] for run in frontier["runs"]], methods),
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

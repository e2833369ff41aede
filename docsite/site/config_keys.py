"""The page of the config's keys, from the schema and the defaults."""

import json
from collections.abc import Iterator
from typing import Any

from harmonic_study.pipeline.config import Config, defaults, read_schema

_INTRODUCTION = """# Config keys

[Changing a setting](../docs/configuration.md) shows how to use these keys. A dot stands for a
level of the YAML, and `NAME` for a name that you choose.
"""
_HEADER = "| Key | Values | Default | Meaning |\n|---|---|---|---|"
_UNSET = object()


def config_page() -> str:
    """The page in Markdown. A key without a description is a KeyError."""
    schema, values = read_schema(), defaults()
    setting = schema["$defs"]["setting"]
    others = {k: v for k, v in schema["properties"].items() if k not in setting["properties"]}
    sections = {key: part for key, part in others.items() if _inner_keys(part)}
    single = {key: part for key, part in others.items() if key not in sections}
    # These two recur within other sections, and are listed only once.
    shared = [setting, schema["$defs"]["datasets"]]

    def section(title: str, text: str, keys: Config, given: Config) -> str:
        return "\n".join([f"## {title}\n\n{text}\n\n{_HEADER}", *_rows(keys, given, shared), ""])

    parts = [
        _INTRODUCTION,
        section("The run", "What runs, and how.", single, values),
        section("A setting", "These also go under `setting`.", setting["properties"], values),
        *(
            section(f"`{key}`", part["description"], _inner_keys(part), values[key])
            for key, part in sections.items()
        ),
    ]
    return "\n".join(parts)


def _inner_keys(part: Config) -> Config:
    """The keys of a section, or those that each of its entries has."""
    entry = part.get("additionalProperties")
    if isinstance(entry, dict):
        return {f"NAME.{key}": inner for key, inner in entry.get("properties", {}).items()}
    return part.get("items", part).get("properties", {})


def _rows(keys: Config, given: Any, shared: list[Config], prefix: str = "") -> Iterator[str]:
    for key, part in keys.items():
        default = given.get(key, _UNSET) if isinstance(given, dict) else _UNSET
        inner = {} if any(part is other for other in shared) else _inner_keys(part)
        is_shown = not (inner or default is _UNSET or isinstance(default, dict))
        shown = f"`{json.dumps(default)}`".replace('"', "") if is_shown else ""
        yield f"| `{prefix}{key}` | {_values(part)} | {shown} | {part['description']} |"
        yield from _rows(inner, default, shared, f"{prefix}{key}.")


def _values(part: Config) -> str:
    if "enum" in part:  # that of the methods is filled only when a config is checked
        return ", ".join(f"`{value}`" for value in part["enum"]) or "string"
    kinds = [part["type"]] if isinstance(part["type"], str) else part["type"]
    return " or ".join({"array": "list", "object": "section"}.get(kind, kind) for kind in kinds)

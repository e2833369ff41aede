"""From the layers of a config to one that is checked."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from harmonic_study.pipeline.config import Config, checked, merged
from harmonic_study.pipeline.validation import NULL_WORDS, invalid, with_suggestion


def layered(layers: Sequence[Config], schema: Config, others: Sequence[Config] = ()) -> Config:
    """Merge the layers, of which later ones win, and check the result.

    Parameters
    ----------
    layers : sequence of dict
    schema : dict
    others : sequence of dict
        Further configs, such as the published one. A null may also name an entry of these.

    Raises
    ------
    ValueError
        If a key or a value is wrong, or if a null switches off an entry that no layer has.
    """
    config: Config = {}
    every_entry: Config = {}  # the config as it would be if nothing had been switched off
    for layer in layers:
        config = merged(config, _revived(layer, config, every_entry))
        every_entry = merged(every_entry, _without_nulls(layer))
    known = merged(every_entry, *map(_without_nulls, others))
    if faults := list(_idle_nulls(config, known, schema)):
        raise invalid(faults)
    return checked(config, schema)


def _revived(layer: Config, config: Config, every_entry: Config) -> Config:
    """`layer`, with the former keys of each entry that it switches on again."""
    result = dict(layer)
    for name, value in layer.items():
        former = every_entry.get(name)
        if not (isinstance(value, Mapping) and isinstance(former, Mapping)):
            continue
        if isinstance(config.get(name), Mapping):
            result[name] = _revived(dict(value), config[name], dict(former))
        elif "source" not in value:  # a dataset that names its source starts afresh
            result[name] = merged(former, value)
    return result


def _is_null(value: Any) -> bool:
    return value is None or value in NULL_WORDS


def _without_nulls(layer: Mapping[str, Any]) -> Config:
    return {
        name: _without_nulls(value) if isinstance(value, Mapping) else value
        for name, value in layer.items()
        if not _is_null(value)
    }


def _idle_nulls(config: Any, known: Any, schema: Any, path: str = "") -> Iterator[str]:
    """A fault for each null that switches nothing off, as when its name is misspelt."""
    if not all(isinstance(part, Mapping) for part in (config, known, schema)):
        return
    for name, value in config.items():
        if "propertyNames" in schema and _is_null(value) and name not in known:
            yield with_suggestion(f"{path}{name} is null, but there is no such entry.", name, known)
        inner = schema.get("properties", {}).get(name, schema.get("additionalProperties"))
        yield from _idle_nulls(value, known.get(name), inner, f"{path}{name}.")

"""From the config to the plan's table, which has a row for each run.

A study is a selection of rows. To add one, yield its rows in `all_runs`, and name its columns in
`analysis.gathering`.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib.util import find_spec
from itertools import product
from typing import Any

from harmonic_extension.core.choices import DECISIONS, Facts, check_decision
from harmonic_extension.graph.recipe import DENSE_GRAPHS
from harmonic_study.datasets.sources import IMAGE_SOURCES, KNOWN_SIZES, TEXT_SOURCES, Dataset
from harmonic_study.experiments.specs import FURTHER_LABELS, LABELLINGS, Run
from harmonic_study.pipeline.config import Config, active, merged, nested
from harmonic_study.pipeline.methods import BUILT_IN, facts
from harmonic_study.pipeline.validation import invalid

SETTING_KEYS = (
    *("stemming", "min_df", "features", "gradients", "lsa"),
    *("graph", "pim", "vcm", "lgc", "balance_labels", "class_sizes", "decision"),
)
_KNN = {"graph": {"weights": "knn"}}
_SOURCES_OF_FEATURES = {"lsa": TEXT_SOURCES, "gradients": (*IMAGE_SOURCES, "npz")}
# The suite's rivals of `auto`. Ours have a method, a graph and a value of `balance_labels`.
_OUR_RIVALS = {
    "default": ("pim", "knn", False),
    **{name: (name, "self_tuned", False) for name in sorted(BUILT_IN) if name != "pim"},
    "poisson_balanced": ("poisson", "self_tuned", True),
}
_PEERS = ["label_spreading", "logistic", "plain_logistic", "nearest_neighbour"]
_PEERS += ["graphlearning"] if find_spec("graphlearning") else []


def all_runs(config: Config) -> Iterator[Run]:
    """Every run that the config describes. A target takes those of its tables."""
    yield from _selection(config, "trials", {})  # the paper's Figure 2
    yield from _selection(config, "inferred", config["inferred"])
    yield from _selection(config, "modern", config["modern"])
    for name, variant in variants(config).items():
        section = config["sensitivity"] | variant
        yield from _selection(config, "sensitivity_trials", section, variant=name)
    yield from _controls(config)
    for name in active(config["sweeps"]):
        try:
            yield from _sweep(config, name)
        except ValueError as error:
            raise invalid([f"sweeps.{name}: {error}"]) from None
    yield from _frontier(config)
    yield from _suite(config)
    yield from _compare(config)


@dataclass(frozen=True)
class Case:
    """A dataset under one setting."""

    name: str
    entry: Config  # the dataset's, in the config
    setting: Config

    @classmethod
    def of(cls, config: Config, name: str, entry: Config, *layers: Config) -> "Case":
        """The reference setting, changed by the dataset's own and then by the `layers`."""
        reference = {key: config[key] for key in SETTING_KEYS}
        return cls(name, entry, merged(reference, entry.get("setting", {}), *layers))

    @property
    def points(self) -> Config:
        """The fields of its `Dataset`."""
        choices = {k: value for k, value in self.entry.items() if k not in ("title", "setting")}
        if self.entry["source"] in TEXT_SOURCES:
            choices |= {key: self.setting[key] for key in ("stemming", "min_df")}
        if self.entry["source"] == "graph":
            choices["n_neighbors"] = self.setting["graph"]["n_neighbors"]
        if (features := self.setting["features"]) != "raw":
            choices |= {"features": features, features: self.setting[features]}
        return choices

    def weights(self, method_with_kernel: str | None = None) -> Config:
        """The fields of its `Recipe`: the setting's weights, or a method's own kernel."""
        graph, source = self.setting["graph"], self.entry["source"]
        if method_with_kernel and source != "graph":
            kernel = self.setting[method_with_kernel]
            sigma = kernel["sigma"]
            if source in IMAGE_SOURCES and self.setting["features"] == "raw":
                sigma /= kernel["pixel_scale"]  # scaling the pixels up is narrowing the kernel
            weights = {"graph": kernel["distance"], "t": sigma**2 / 2}  # w = exp(-d^2 / 2 sigma^2)
        else:
            weights = {"graph": "precomputed" if source == "graph" else graph["weights"]}
            weights |= {key: graph[key] for key in ("t_scale", "density", "self_loops")}
        # Dense systems are solved directly, so a change of the tolerance must not rerun them.
        return weights if weights["graph"] in DENSE_GRAPHS else weights | {"tol": graph["tol"]}


def row(
    config: Config, table: str, case: Case, method: str, section: Config, /, **columns: Any
) -> Run:
    """The run of a method on a case, with the draws that `section` or else the config asks for."""
    own = config["own_methods"].get(method)
    if own:
        kind = "function" if "function" in own else "estimator"
        stated = merged(own.get("parameters", {}), case.setting.get(method, {}))
        about = Facts(method, factorisation=None, defaults=stated)
    elif method == "auto":
        kind, stated = "classifier", case.setting
        about = Facts(method, factorisation=None, defaults={"balance_labels": True})
    else:
        kind, about = "method", facts(method)
        stated = case.setting | config.get(method, {}) | case.setting.get(method, {})
    takes_weights = kind in ("method", "function")
    weights = case.weights(method if about.own_kernel else None) if takes_weights else {}
    decision = case.setting["decision"] if takes_weights else "argmax"
    check_decision(decision, about, case.setting["class_sizes"])

    draws = config | section
    is_given = Dataset(**case.points).has_draws
    return Run(
        dataset=case.name,
        points=case.points,
        neighbors={key: case.setting["graph"][key] for key in ("n_neighbors", "search")},
        weights=weights,
        inverse=about.factorisation if weights.get("graph") in DENSE_GRAPHS else None,
        kind=kind,
        method=method,
        parameters={name: stated.get(name, default) for name, default in about.defaults.items()},
        class_sizes=case.setting["class_sizes"],
        code=own[kind] if own else None,
        seed=config["seed"],
        labelling="given" if is_given else draws.get("labelling", "per_class"),
        cases=() if is_given else tuple(draws["labels_per_class"]),
        trials=draws["trials"],
        table=table,
        columns={"dataset": case.name, "method": method} | columns,
        decision=decision,
    )


def datasets_of(config: Config, section: Config) -> Config:
    """The entries of the datasets that are switched on, and that the section names, if any."""
    wanted = section.get("datasets")
    entries = active(config["datasets"])
    return {name: entries[name] for name in entries if wanted is None or name in wanted}


def variants(config: Config) -> Config:
    """Those of the sensitivity study that run, after the reference setting itself."""
    section = config["sensitivity"]
    every = active(section["variants"])
    chosen = {name: every[name] for name in every if name in section.get("only", every)}
    return {"reference": {"setting": {}}, **chosen}


def _own_setting(config: Config, method: str) -> Config:
    return (config["own_methods"].get(method) or {}).get("setting", {})


def _selection(config: Config, table: str, section: Config, **columns: str) -> Iterator[Run]:
    """Each method on each dataset, under one setting."""
    for name, entry in datasets_of(config, section).items():
        case = Case.of(config, name, entry, section.get("setting", {}))
        for method in (config | section)["methods"]:
            yield row(config, table, case, method, section, **columns)


def _controls(config: Config) -> Iterator[Run]:
    """The paper's methods under both decisions; Poisson learning; and unequal classes."""
    control, inferred, sensitivity = config["control"], config["inferred"], config["sensitivity"]
    methods = [name for name in config["methods"] if not facts(name).why_no_mass]
    counts = [k for k in config["labels_per_class"] if k in control["labels_per_class"]]
    few = {"labels_per_class": counts}
    readings = {"literal": {"setting": {}}, "inferred": inferred}

    def rows(
        table: str, on: Config, methods: list[str], reading: str, how: Config
    ) -> Iterator[Run]:
        thinning = {"imbalance": on["imbalance"]} if table == "unequal" else {}
        entries = datasets_of(config, how).items()
        for (name, entry), method, decision in product(entries, methods, DECISIONS):
            case = Case.of(config, name, entry | thinning, how["setting"], {"decision": decision})
            has_mass = not (facts(method).why_no_mass or case.setting["class_sizes"])
            if name in on["datasets"] and (decision == "argmax" or has_mass):
                yield row(config, table, case, method, how, reading=reading, decision=decision)

    for reading, how in readings.items():
        yield from rows("controls", control, methods, reading, how)
        if counts:
            yield from rows("controls_poisson", control, ["poisson"], reading, how | few)
            yield from rows("unequal", control["unequal"], methods, reading, how | few)
    # With the draws of the sensitivity study, whose variant `knn` has solved these already.
    on_the_graph = [name for name in methods if not facts(name).own_kernel]
    yield from rows("controls_knn", control, on_the_graph, "knn", sensitivity | {"setting": _KNN})


def _sweep(config: Config, name: str) -> Iterator[Run]:
    """A run for each dataset, method and value. The sweep `size` also counts PIM's eigenvalues."""
    sweep = {"methods": config["methods"], "setting": {}} | config["sweeps"][name]
    datasets = datasets_of(config, sweep)
    runs = []
    for (dataset, entry), method in product(datasets.items(), sweep["methods"]):
        case = Case.of(config, dataset, entry, _own_setting(config, method), sweep["setting"])
        for value, varied in _varied(sweep, case):
            spelt = value if isinstance(value, str) else json.dumps(value)
            runs.append(row(config, f"sweep_{name}", varied, method, sweep, value=spelt))

    curves = {(run.dataset, run.method) for run in runs}
    distinct = {repr(replace(run, columns={})) for run in runs}
    if len({run.columns["value"] for run in runs}) > 1 and len(distinct) == len(curves):
        methods = ", ".join(sweep["methods"])
        raise ValueError(f"{sweep['key']} changes nothing for {methods} on {', '.join(datasets)}.")
    yield from runs
    for run in runs:
        if name == "size" and run.method == "pim" and run.inverse:
            yield replace(run, table="eigenvalues", kind="eigenvalues", decision="argmax")


def _varied(sweep: Config, case: Case) -> Iterator[tuple[Any, Case]]:
    key, source = sweep["key"], case.entry["source"]
    is_selection = case.entry.keys() & {"sample", "fraction", "groups", "imbalance"}
    own_size = 0 if is_selection else case.entry.get("size", KNOWN_SIZES.get(source, 0))
    for value in sweep["values"]:
        if key == "features" and source not in _SOURCES_OF_FEATURES.get(value, [source]):
            raise ValueError(f"features: {value} does not suit {case.name}.")
        if key != "size":
            yield value, replace(case, setting=merged(case.setting, nested(key, value)))
        elif value <= own_size or not sweep.get("within_dataset"):
            if value > KNOWN_SIZES.get(source, value):
                raise ValueError(f"{case.name} has {KNOWN_SIZES[source]} rows, not {value}.")
            yield value, replace(case, entry=case.entry | {"size": value})


def _frontier(config: Config) -> Iterator[Run]:
    """Later methods on the whole of each dataset, with each kind of features."""
    section = config["frontier"]
    for name, entry in active(section["datasets"]).items():
        runs = [run for run in section["runs"] if name in run.get("datasets", [name])]
        kinds = section["features"].get(name, {"raw": {}})
        for (features, changes), run in product(kinds.items(), runs):
            own = _own_setting(config, run["method"])
            case = Case.of(
                config, name, entry, own, section["setting"], changes, run.get("setting", {})
            )
            sizes = "true" if case.setting["class_sizes"] else "none"
            yield row(
                config,
                "frontier",
                case,
                run["method"],
                section,
                features=features,
                class_sizes=sizes,
            )


def _suite(config: Config) -> Iterator[Run]:
    """`auto` and its rivals on many small datasets, in five ways of labelling."""
    section = config["suite"]
    draws: Config = {"labelling": "suite", "cases": LABELLINGS}
    for part, entries in _suite_parts(section).items():
        for name, entry in active(entries).items():
            entry = {"sample": section["sample"]} | entry
            columns = {"half": part, "synthetic": name in section["synthetic"]}
            auto = row(config, "suite", Case.of(config, name, entry), "auto", section, **columns)
            auto = replace(auto, **draws, class_sizes=False, parameters={"balance_labels": True})
            yield replace(auto, cases=LABELLINGS + FURTHER_LABELS)
            for rival, (method, graph, balance_labels) in _OUR_RIVALS.items():
                parameters = {"graph": graph, "balance_labels": balance_labels}
                named = auto.columns | {"method": rival}
                yield replace(auto, method=method, parameters=parameters, columns=named)
            for peer in _PEERS:
                named = auto.columns | {"method": peer}
                yield replace(auto, kind="peer", method=peer, parameters={}, columns=named)
            for method in section["methods"]:  # on the graph of our rivals
                layers = _own_setting(config, method), config["modern"]["setting"]
                case = Case.of(config, name, entry, *layers)
                yield replace(row(config, "suite", case, method, section, **columns), **draws)


def _suite_parts(section: Config) -> dict[str, Config]:
    """A dataset that has been tuned on stays so, even where a stored config lists it as fresh."""
    tuning, held_out, fresh = (section.get(part, {}) for part in ("tuning", "held_out", "fresh"))
    used = {name: fresh[name] for name in fresh if name in held_out}
    unused = {name: fresh[name] for name in fresh if name not in used}
    return {"tuning": tuning, "held_out": merged(held_out, used), "fresh": unused}


def _compare(config: Config) -> Iterator[Run]:
    """The user's methods, and ours on each graph that one of them is given.

    A method that builds its own graph meets ours on its features, on the graph of `modern`.
    """
    section, modern = config["compare"], config["modern"]["setting"]
    usual = [*config["methods"], "glm_mass", "poisson"]
    rivals = dict.fromkeys(usual if section["methods"] is None else section["methods"])
    for name, entry in datasets_of(config, section).items():
        runs, given, further = [], [], []
        for method, own in active(config["own_methods"]).items():
            setting = own.get("setting", {})
            case = Case.of(config, name, entry, setting)
            runs.append(row(config, "compare", case, method, section))
            if runs[-1].weights:
                given.append(case)
            else:
                further.append(Case.of(config, name, entry, modern, setting))
        further = further if runs else [Case.of(config, name, entry, modern)]
        cases = given + [c for c in further if all(c.points != other.points for other in given)]
        runs += [_rival(config, case, rival) for case in cases for rival in rivals]
        yield from _with_graphs_named(runs, Case.of(config, name, entry))


def _rival(config: Config, case: Case, name: str) -> Run:
    """One of ours on the case's weights. Even LGC does without its own kernel here."""
    method = name
    layer: Config = {"decision": "argmax"}
    if name == "glm_mass":
        method, layer = "glm", {"decision": "mass", "class_sizes": False}
    case = replace(case, setting=case.setting | layer)
    run = row(config, "compare", case, method, config["compare"], method=name)
    if not run.weights:
        return run
    weights, inverse = case.weights(), facts(method).factorisation
    # On few points, a Green's matrix is quicker than iterating, even for sparse weights; but not
    # for VCM, whose thickened boundary may hold half of them.
    is_small = 0 < Dataset(**run.points).expected_points < config["store_from"]
    is_shared = weights["graph"] in DENSE_GRAPHS or (
        is_small and inverse == "green" and method != "vcm"
    )
    return replace(run, weights=weights, inverse=inverse if is_shared else None)


def _with_graphs_named(runs: list[Run], reference: Case) -> Iterator[Run]:
    """Each method once on each graph. The graph's name says how it differs from the reference."""
    usual = reference.setting | reference.points | reference.setting["graph"]
    seen = set()
    for run in runs:
        kind = run.weights.get("graph", "its own").replace("precomputed", "given")
        graph = (run.neighbors | run.weights) if run.weights else {}
        choices = {"features": "raw", "class_sizes": run.class_sizes} | run.points | graph
        changes = [
            f"{key} {value}"
            for key, value in choices.items()
            if key not in ("graph", "tol") and value != usual[key]
        ]
        name = ", ".join([kind, *changes])
        if (run.columns["method"], name) not in seen:
            seen.add((run.columns["method"], name))
            yield replace(run, columns=run.columns | {"graph": name})

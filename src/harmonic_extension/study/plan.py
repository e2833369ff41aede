"""From a config to the files that it needs.

Each intermediate file is named by a digest of exactly the choices that it depends on. So a
changed key renames, and thereby reruns, only what depends on it, and variants share the rest.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harmonic_extension.datasets.sources import TEXT_SOURCES, collection_of
from harmonic_extension.study.config import EXECUTION_KEYS, Config, active, merged
from harmonic_extension.study.readings import READINGS, differences

CACHE = "results/cache"
SETTING_KEYS = (
    *("stemming", "min_df", "features", "gradients", "lsa"),
    *("graph", "pim", "vcm", "lgc", "class_sizes"),
)
_IMAGE_SOURCES = ("mnist", "fashion_mnist", "digits", "idx")
_FILES = {
    "points": "points/{}.npz",
    "graph": "graphs/{}.npz",
    "factor": "factors/{}.npz",
    "matrix": "factors/{}.npy",
    "convergence": "convergence/{}.csv",
}


def cache_file(kind: str, key: str) -> str:
    return f"{CACHE}/{_FILES[kind].format(key)}"


def status_file(collection: str) -> str:
    return f"{CACHE}/fetch/{collection}.json"


def batch_file(key: str, start: int | str, stop: int | str) -> str:
    return f"{CACHE}/trials/{key}/{start}-{stop}.csv"


@dataclass(frozen=True)
class Run:
    """One method in one setting, and the columns that tell its rows apart in a table."""

    key: str
    collection: str | None
    trials: int
    columns: Config


class Plan:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.specs: dict[str, Config] = {}
        self.datasets = active(config["datasets"])
        self.variants = self._variants()
        self.tables = {
            "trials": list(self._comparison(config["methods"], config["labels_per_class"], {})),
            "inferred": list(
                self._comparison(
                    config["methods"], config["labels_per_class"], **config["inferred"]
                )
            ),
            "modern": list(self._comparison(**config["modern"])),
            "sensitivity_trials": list(self._sensitivity()),
            "frontier": list(self._frontier()),
        }
        self.points = {
            name: self._points(name, entry, self._setting(entry))
            for name, entry in self.datasets.items()
        }
        self.graphs = {
            name: self._graph(name, entry, self._setting(entry))
            for name, entry in self.datasets.items()
        }
        shared = {"seed": config["seed"], "mu_scale": config["pim"]["mu_scale"], **config["vcm"]}
        self.line = config["line"] | shared
        self.line_variants = {
            name: {"title": name} | self.line | changes
            for name, changes in active({"reference": {}, **config["sensitivity"]["line"]}).items()
        }
        sampling = {key: config["convergence"][key] for key in ("sizes", "samples")}
        self.convergence = [
            self._name(name, {"name": name, **case, **sampling, **shared})
            for name, case in active(config["convergence"]["cases"]).items()
        ]

    def recorded_config(self) -> Config:
        """What determines the results."""
        return {k: v for k, v in self.config.items() if k not in (*EXECUTION_KEYS, "batch_size")}

    def batches(self, run: Run) -> list[str]:
        size = self.config["batch_size"]
        return [
            batch_file(run.key, at, min(at + size, run.trials)) for at in range(0, run.trials, size)
        ]

    def collections(self, table: str) -> list[str]:
        return sorted({run.collection for run in self.tables[table] if run.collection})

    def titles(self, table: str = "trials") -> dict[str, str]:
        datasets = (
            active(self.config["frontier"]["datasets"]) if table == "frontier" else self.datasets
        )
        return {name: entry.get("title", name) for name, entry in datasets.items()}

    def figure_titles(self, figure: str) -> Config:
        """Display names of what a figure shows."""
        if figure in ("figure1", "convergence", "residual"):
            return {}
        known = self.titles(figure)
        names = {
            "figure2": self.config["figure2"],
            "authors": ["mnist", "newsgroups"],
            "sensitivity_errors": self.config["sensitivity"]["datasets"],
        }.get(figure, known)
        if figure.startswith("dataset_"):
            names = [figure.removeprefix("dataset_")]
        titles = {"datasets": {name: known.get(name, name) for name in names}}
        if figure == "authors":
            titles["readings"] = {table: self.reading_name(table) for table in READINGS}
        if figure.startswith("sensitivity"):
            titles["variants"] = {name: v.get("title", name) for name, v in self.variants.items()}
        return titles

    def settings(self, table: str) -> dict[str, Config]:
        """For each dataset, the setting behind "trials", "inferred" or "modern"."""
        layer = {} if table == "trials" else self.config[table]["setting"]
        return {name: self._setting(entry, layer) for name, entry in self.datasets.items()}

    def dataset_names(self, table: str) -> set[str]:
        return {self.specs[run.key]["dataset"] for run in self.tables[table]}

    def variant_keys(self, variant: str) -> list[str]:
        runs = self.tables["sensitivity_trials"]
        return [run.key for run in runs if run.columns["variant"] == variant]

    def departures(self, table: str) -> list[str]:
        """The choices in which "trials" or "inferred" is not the reading of that name."""
        reading, settings = READINGS[table][1], self.settings(table)
        found = (
            differences(settings[n], reading) for n in ("mnist", "newsgroups") if n in settings
        )
        return sorted({choice for choices in found for choice in choices})

    def reading_name(self, table: str) -> str:
        name = READINGS[table][0]
        return f"altered {name}" if self.departures(table) else name

    def _variants(self) -> Config:
        section = self.config["sensitivity"]
        variants = active(section["variants"])
        chosen = {name: v for name, v in variants.items() if name in section.get("only", variants)}
        return {"reference": {"title": "reference", "setting": {}}, **chosen}

    def _comparison(
        self,
        methods: list[str],
        labels_per_class: list[int],
        setting: Config,
        datasets: list[str] | None = None,
    ) -> Iterator[Run]:
        draws = {"labels_per_class": labels_per_class, "trials": self.config["trials"]}
        for name, entry in self.datasets.items():
            for method in methods if datasets is None or name in datasets else []:
                yield self._run(name, entry, method, self._setting(entry, setting), draws, {})

    def _sensitivity(self) -> Iterator[Run]:
        section = self.config["sensitivity"]
        for variant, changes in self.variants.items():
            for name, entry in self.datasets.items():
                setting = self._setting(entry, changes["setting"])
                for method in self.config["methods"] if name in section["datasets"] else []:
                    yield self._run(name, entry, method, setting, section, {"variant": variant})

    def _frontier(self) -> Iterator[Run]:
        section = self.config["frontier"]
        for name, entry in active(section["datasets"]).items():
            for features, changes in section["features"].get(name, {"raw": {}}).items():
                for run in (r for r in section["runs"] if name in r.get("datasets", [name])):
                    setting = self._setting(
                        entry, section["setting"], changes, run.get("setting", {})
                    )
                    sizes = "true" if setting["class_sizes"] else "none"
                    columns = {"features": features, "class_sizes": sizes}
                    yield self._run(name, entry, run["method"], setting, section, columns)

    def _setting(self, entry: Config, *layers: Config) -> Config:
        reference = {key: self.config[key] for key in SETTING_KEYS}
        return merged(reference, entry.get("setting", {}), *layers)

    def _points(self, name: str, entry: Config, setting: Config) -> str:
        spec = {key: value for key, value in entry.items() if key not in ("title", "setting")}
        if entry["source"] in TEXT_SOURCES:
            spec |= {"stemming": setting["stemming"], "min_df": setting["min_df"]}
        if (features := setting["features"]) != "raw":
            spec |= {"features": features, features: setting[features]}
        return self._name(name, spec)

    def _graph(self, name: str, entry: Config, setting: Config) -> str:
        spec = {key: setting["graph"][key] for key in ("n_neighbors", "search")}
        return self._name(name, spec | {"points": self._points(name, entry, setting)})

    def _run(
        self, name: str, entry: Config, method: str, setting: Config, draws: Config, columns: Config
    ) -> Run:
        graph, lgc = setting["graph"], setting["lgc"]
        kernel = {key: graph[key] for key in ("weights", "t_scale", "density", "self_loops")}
        if method == "lgc":
            # Scaling the pixels up is the same as narrowing the kernel.
            has_pixels = entry["source"] in _IMAGE_SOURCES and setting["features"] == "raw"
            sigma = lgc["sigma"] / (lgc["pixel_scale"] if has_pixels else 1)
            kernel = {"weights": lgc["distance"], "sigma": sigma, "alpha": lgc["alpha"]}
        kernel |= {
            "points": self._points(name, entry, setting),
            "graph": self._graph(name, entry, setting),
        }

        spec = {"dataset": name, "method": method, "seed": self.config["seed"], **kernel}
        spec |= {
            "labels_per_class": draws["labels_per_class"],
            "class_sizes": setting["class_sizes"],
        }
        spec |= setting[method] if method in ("pim", "vcm") else {}
        if kernel["weights"] in ("knn", "self_tuned"):
            spec["tol"] = graph["tol"]
        elif method != "nearest":
            spec["factor"] = self._name(name, kernel)
        key = self._name(f"{name}-{method}", spec)
        return Run(key, collection_of(entry), draws["trials"], columns)

    def _name(self, prefix: str, spec: Mapping[str, Any]) -> str:
        key = (
            f"{prefix}-{hashlib.sha256(json.dumps(spec, sort_keys=True).encode()).hexdigest()[:10]}"
        )
        self.specs[key] = dict(spec)
        return key


def spec_inputs(spec: Config) -> dict[str, str]:
    """The files that a spec names."""
    files = {
        kind: cache_file(kind, spec[kind]) for kind in ("points", "graph", "factor") if kind in spec
    }
    return files | ({"matrix": cache_file("matrix", spec["factor"])} if "factor" in spec else {})


def source_files(spec: Config) -> list[str]:
    """The files behind a dataset. A user's are listed one by one, so that any edit is seen."""
    if collection := collection_of(spec):
        return [status_file(collection)]
    if "path" not in spec:
        return []
    path = Path(spec["path"]).expanduser()
    return [str(file) for file in sorted(path.rglob("*")) if file.is_file()] or [str(path)]

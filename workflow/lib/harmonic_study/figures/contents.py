"""Which figures there are, which tables each is drawn from, and the titles in it.

The Snakefile imports this module, so it imports nothing that is slow to load.
"""

from collections.abc import Mapping
from typing import Any

Config = Mapping[str, Any]

FIGURE_TABLES = {
    "figure1": ["line_example"],
    "figure2": ["trials"],
    "authors": ["authors"],
    "control": ["controls", "controls_poisson", "modern"],
    "unequal": ["unequal"],
    "breakdown": ["sweep_size", "sweep_size_lowered_mu", "sweep_size_mass", "eigenvalues"],
    "convergence": ["convergence"],
    "residual": ["residual"],
    "images": ["images"],
    "sensitivity": ["sensitivity"],
    "sensitivity_errors": ["sensitivity_trials"],
    "modern": ["trials", "modern"],
    "frontier": ["frontier"],
    "suite": ["suite"],
    "compare": ["compare"],
}
REPORT_FIGURES = [name for name in FIGURE_TABLES if name not in ("frontier", "suite", "compare")]
PAPER_METHODS = ("glm", "pim", "vcm", "lgc")
READINGS = {"trials": "literal", "inferred": "inferred"}  # by their tables of trials
_METHOD_TITLES = {
    "glm": "GLM",
    "pim": "PIM",
    "vcm": "VCM",
    "lgc": "LGC",
    "wnll": "WNLL",
    "poisson": "Poisson",
    "poisson_mbo": "PoissonMBO",
    "nearest": "Nearest label",
    "glm_mass": "GLM, class mass",
    "fem": "Finite elements",
    "voronoi": "Voronoi",
    "auto": "auto",
    "default": "PIM",  # the suite's name for it
    "poisson_balanced": "Poisson, balanced",
    "label_spreading": "LabelSpreading",
    "logistic": "Logistic, balanced",
    "plain_logistic": "Logistic regression",
    "nearest_neighbour": "Nearest neighbour",
    "graphlearning": "GraphLearning Poisson",
}


def tables_of(figure: str, config: Config) -> list[str]:
    """The tables that a figure is drawn from. The first is its subject."""
    if figure.startswith("dataset_"):
        return FIGURE_TABLES["modern"]
    names = FIGURE_TABLES.get(figure, [figure])
    return [name for name in names if not name.startswith("sweep_") or _sweep(name, config)]


def titles(figure: str, config: Config) -> dict[str, Any]:
    """What readers see for the names in a figure's tables, under "datasets" and so on."""
    section = config["frontier"] if figure == "frontier" else config
    known = _titles_of(section["datasets"])
    found: dict[str, Any] = {
        "datasets": {name: known.get(name, name) for name in _datasets(figure, config, known)}
    }
    if figure in ("authors", "control", "unequal"):
        found["readings"] = READINGS
    if figure.startswith("sensitivity"):
        variants = _titles_of(config["sensitivity"]["variants"])
        chosen = config["sensitivity"].get("only", variants)
        found["variants"] = {"reference": "reference"}
        found["variants"] |= {name: title for name, title in variants.items() if name in chosen}
    if figure in ("compare", "suite", "frontier") or figure.startswith("sweep_"):
        found["methods"] = _own_titles(config)
    if figure == "compare":
        found["measure"] = config["compare"].get("measure", "error")
    if figure.startswith("sweep_"):
        found["key"] = _sweep(figure, config)["key"]
    return found


def method_title(method: str, own: Mapping[str, str] | None = None) -> str:
    """The name that readers see: "PIM" for "pim". `own` has those of the user's methods."""
    if title := (own or {}).get(method) or _METHOD_TITLES.get(method):
        return title
    from harmonic_extension.methods import METHODS  # a method that someone added to the library

    return METHODS[method].title if method in METHODS else method


def case_title(case: str) -> str:
    """A case of convergence as a title: "disk_h2" becomes "disk, t = h²"."""
    return case.replace("_h2", ", t = h²").replace("_", " ")


def graph_title(graph: str) -> str:
    """The column `graph` of the table `compare`, as readers see it."""
    return "its own" if graph == "own" else graph.replace("self_tuned", "self-tuned")


def count_title(labels_per_class: float) -> str:
    """Given draws need not hold a whole number of labels for each class."""
    return f"{round(labels_per_class, 2):g}"


def _datasets(figure: str, config: Config, known: Mapping[str, str]) -> list[str]:
    if figure in ("figure1", "convergence", "residual", "images", "sensitivity", "suite"):
        return []
    if figure.startswith("dataset_"):
        return [figure.removeprefix("dataset_")]
    if figure == "breakdown" or figure.startswith("sweep_"):
        sweep = _sweep("sweep_size" if figure == "breakdown" else figure, config)
        return list(sweep.get("datasets", known))
    chosen = {
        "figure2": config["figure2"],
        "authors": ["mnist", "newsgroups"],
        "sensitivity_errors": config["sensitivity"]["datasets"],
        "compare": config["compare"]["datasets"] or known,
        "control": config["control"]["datasets"],
        "unequal": config["control"]["unequal"]["datasets"],
    }
    return list(chosen.get(figure, known))


def _sweep(table: str, config: Config) -> Config:
    return config["sweeps"].get(table.removeprefix("sweep_")) or {}


def _own_titles(config: Config) -> dict[str, str]:
    """A title that two methods share gets the method's name, so that they can be told apart."""
    own = _titles_of(config["own_methods"])
    taken = [*own.values(), *(_METHOD_TITLES[name] for name in _METHOD_TITLES if name not in own)]
    return {
        name: f"{title} [{name}]" if taken.count(title) > 1 else title
        for name, title in own.items()
    }


def _titles_of(entries: Config) -> dict[str, str]:
    """The title of each entry that is not switched off."""
    return {name: entry.get("title", name) for name, entry in entries.items() if entry is not None}

"""The report's tables of what a run did, and of where that departs from the paper."""

from collections.abc import Callable

from harmonic_extension.graph.recipe import DENSE_GRAPHS
from harmonic_study.pipeline.config import Config
from harmonic_study.report.wording import Rows, listed, paragraph
from harmonic_study.results import Results

_WEIGHTS = {
    "geodesic": "Gaussian, between all pairs, by shortest path",
    "full": "Gaussian, between all pairs, by direct distance",
    "knn": "Gaussian, between neighbours only",
    "self_tuned": "self-tuned, between neighbours only",
}
_FEATURES = {
    "raw": "raw",
    "gradients": "gradient histograms",
    "lsa": "latent semantic components",
}
_LGC_DISTANCES = {"geodesic": "shortest path", "full": "direct distance", "knn": "neighbours only"}
_DECISIONS = {"argmax": "largest score", "mass": "class mass normalisation"}
_NOT_RUN = "Not run."


def _weights(setting: Config) -> str:
    graph = setting["graph"]
    weights = _WEIGHTS[graph["weights"]]
    return f"{weights}, corrected for density" if graph["density"] else weights


def _bandwidth(setting: Config) -> str:
    graph = setting["graph"]
    if graph["weights"] == "self_tuned":
        return "one for each point"
    return "t = h²" if graph["t_scale"] == 1 else f"t = {graph['t_scale']:g} h²"


def _pim(setting: Config) -> str:
    mu = f"μ = {setting['pim']['mu_scale']:,g} n/m"
    return f"{mu}, lowered where labels crowd" if setting["pim"]["lowered_mu"] else mu


def _lgc(setting: Config) -> str:
    lgc = setting["lgc"]
    sigma, alpha = "\N{GREEK SMALL LETTER SIGMA}", "\N{GREEK SMALL LETTER ALPHA}"
    parts = [f"{sigma} = {lgc['sigma']:g}", f"{alpha} = {lgc['alpha']:g}"]
    parts.append(_LGC_DISTANCES[lgc["distance"]])
    if setting["features"] == "raw":
        parts.append(f"white pixel = {lgc['pixel_scale']:g}")
    return ", ".join(parts)


def _solver(setting: Config) -> str:
    if setting["graph"]["weights"] in DENSE_GRAPHS:
        return "direct, from one inverse for all trials"
    return f"iterative, to a tolerance of {setting['graph']['tol']:g}"


# The rows of the table of settings. Those named after a method are blank where it does not run.
_CHOICES: dict[str, Callable[[Config], str]] = {
    "Features": lambda setting: _FEATURES[setting["features"]],
    "Text, if any": lambda setting: "stemmed" if setting["stemming"] else "not stemmed",
    "Neighbours": lambda setting: str(setting["graph"]["n_neighbors"]),
    "Weights": _weights,
    "Bandwidth": _bandwidth,
    "Self-loops": lambda setting: "weight 1" if setting["graph"]["self_loops"] else "none",
    "PIM": _pim,
    "VCM": lambda setting: f"r = {setting['vcm']['radius']:g}",
    "LGC": _lgc,
    "Class sizes": lambda setting: "given to the methods" if setting["class_sizes"] else "unknown",
    "Decision": lambda setting: _DECISIONS[setting["decision"]],
    "Solver": _solver,
}
_METHOD_ROWS = ("PIM", "VCM", "LGC")


def settings_table(results: Results) -> Rows:
    """A row for each choice, and a column for each of the two readings and the later methods."""
    plan = results.plan
    heads = {
        "trials": f"{plan.reading_name('trials').capitalize()} reading",
        "inferred": f"{plan.reading_name('inferred').capitalize()} reading",
        "modern": "Later methods",
    }
    rows = [["", *heads.values()]]
    for choice in _CHOICES:
        rows.append([choice, *(_choice_in(results, table, choice) for table in heads)])
    return rows


def _choice_in(results: Results, table: str, choice: str) -> str:
    """One choice behind a table of trials, with the datasets named where they differ in it."""
    plan = results.plan
    methods = plan.config["modern"]["methods"] if table == "modern" else plan.config["methods"]
    if choice in _METHOD_ROWS and choice.lower() not in methods:
        return ""
    were_run = plan.dataset_names(table) & set(results.run["datasets"])
    datasets_with: dict[str, list[str]] = {}
    for name, setting in plan.settings(table).items():
        if name in were_run:
            datasets_with.setdefault(_CHOICES[choice](setting), []).append(plan.titles()[name])
    if len(datasets_with) <= 1:
        return next(iter(datasets_with), "not run")
    return "; ".join(f"{value} on {listed(names)}" for value, names in datasets_with.items())


def departures_table(results: Results) -> Rows:
    """What the paper leaves open or contradicts, and what this run did there."""
    config = results.plan.config
    line_t = "h²" if config["line"]["t"] is None else f"{config['line']['t']:g}"
    return [
        ["", "The paper", "This replication"],
        [
            "MNIST",
            "It draws 16,000 images at random, but the class counts that it prints are those of "
            "the first 16,000 training images.",
            _mnist(results),
        ],
        [
            "Text",
            "It asks the program Rainbow for Porter stems, and reports 8,014 words. With its other "
            "options, that is the number of words without stems.",
            _text(results),
        ],
        [
            "Weights",
            "Distance is measured along the graph. It does not say which pairs have a weight, or "
            "whether a point has one with itself.",
            "An edge joins two points if either is a neighbour of the other. We run two readings "
            "of the rest.",
        ],
        [
            "PIM",
            "It states μ = 10,000 n/m, but its own β gives twice that.",
            paragraph(
                f"We use μ = {config['pim']['mu_scale']:,g} n/m.",
                _effect(results, "mu_2e4", "The doubled value"),
            ),
        ],
        [
            "VCM",
            "It gives no value for the thickness of the boundary.",
            f"We use {config['vcm']['radius']:g}√t, where the kernel's own length is 2√t. Every "
            "result for VCM rests on this choice of ours.",
        ],
        [
            "LGC",
            "It gives the kernel's width, but neither the distance nor the scale of the pixels.",
            "The table of settings gives both. We did not tune LGC.",
        ],
        [
            "Errors",
            "It does not say which points count, and ranks the methods by their plotted curves.",
            "Only unlabelled points count. All methods get the same draws, and we test their "
            "paired differences.",
        ],
        [
            "1-D example",
            "It shows one sample, and gives no t.",
            f"We use t = {line_t} and {config['line']['samples']} samples. Our default t was "
            "chosen to show the effect, after we had seen that t = h² hides it.",
        ],
        [
            "Convergence",
            "It states theorems, and has no experiment.",
            "The experiment and its thresholds are ours.",
        ],
        [
            "Images",
            "The experiment is in the later manuscript only, and is judged there by eye.",
            "We use other pictures, and judge by a number.",
        ],
    ]


def _mnist(results: Results) -> str:
    if "mnist" not in results.run["datasets"]:
        return _NOT_RUN
    entry = results.plan.datasets["mnist"]
    points = results.run["datasets"]["mnist"]["points"]
    if entry["source"] != "mnist":
        return f"We use {points:,} points of another source."
    if entry.get("sample") or entry.get("fraction") or entry.get("groups"):
        return f"We use a selection of {points:,} images."
    return f"We use the first {points:,} images."


def _text(results: Results) -> str:
    if "newsgroups" not in results.run["datasets"]:
        return _NOT_RUN
    return paragraph(
        "We split the words with our own code, and weigh them by scikit-learn's TF-IDF.",
        _effect(results, "unstemmed", "Leaving the stems out"),
    )


def _effect(results: Results, variant: str, subject: str) -> str:
    """The most that a variant moves a mean error; nothing if it is the reference over again."""
    trials = results.table("sensitivity_trials")
    if variant not in set(trials["variant"]):
        return ""
    if results.plan.variant_keys(variant) == results.plan.variant_keys("reference"):
        return ""
    means = trials.pivot_table("error", ["dataset", "method", "labels_per_class"], "variant")
    shift = 100 * (means[variant] - means["reference"]).abs().max()
    return f"{subject} moves a mean error by at most {shift:.2g} points."

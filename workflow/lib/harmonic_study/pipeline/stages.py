"""From a setting to the chain of stages that it needs: points, graph, inverse, trials."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from harmonic_extension.core.choices import Facts, Options
from harmonic_extension.graph.recipe import Recipe
from harmonic_study.datasets.sources import TEXT_SOURCES, Dataset
from harmonic_study.experiments.specs import FactorSpec, GraphSpec, OwnMethod, TrialSpec
from harmonic_study.pipeline.config import Config
from harmonic_study.pipeline.methods import METHODS
from harmonic_study.pipeline.paths import folder_name

IMAGE_SOURCES = ("mnist", "fashion_mnist", "digits", "idx")


@dataclass(frozen=True)
class Case:
    """A dataset under one setting."""

    name: str
    entry: Config  # the dataset's entry in the config
    setting: Config  # a value for each of the keys that make up a setting


class Stages:
    """Names the stages of the study, and remembers what each is to compute.

    Each method returns a stage's key (see `paths`), and first enters the stages that it needs.

    Attributes
    ----------
    specs : dict
        For each key, what the job of that stage is given.
    methods : dict
        The `Facts` of the library's methods, and of the user's `own`.
    """

    def __init__(self, seed: int, own: Mapping[str, OwnMethod]) -> None:
        self.seed = seed
        self.own = own
        self.methods = METHODS | {name: Facts(name, factorisation=None) for name in own}
        self.specs: dict[str, Any] = {}

    def enter(self, title: str, spec: Any, inside: str | None = None, **shown: object) -> str:
        """Remember the dataclass `spec`, in a folder of its own `inside` an earlier stage's."""
        folder = folder_name(title, shown, asdict(spec))
        key = f"{inside}/{folder}" if inside else folder
        self.specs[key] = spec
        return key

    def points(self, case: Case) -> str:
        """The points x_i and their true classes."""
        choices = {k: value for k, value in case.entry.items() if k not in ("title", "setting")}
        if case.entry["source"] in TEXT_SOURCES:
            choices["stemming"] = case.setting["stemming"]
            choices["min_df"] = case.setting["min_df"]
        features = case.setting["features"]
        if features != "raw":
            choices["features"] = features
            choices[features] = case.setting[features]
        telling = "size", "sample", "imbalance", "stemming", "features"
        shown = {name: choices.get(name) for name in telling}
        return self.enter(case.name, Dataset(**choices), **shown)

    def graph(self, case: Case) -> str:
        """The nearest neighbours of each point, which give the bandwidth and the distances."""
        points = self.points(case)
        spec = GraphSpec(
            points, case.setting["graph"]["n_neighbors"], case.setting["graph"]["search"]
        )
        key = f"{points}/{spec.n_neighbors}_{spec.search}_neighbors"
        self.specs[key] = spec
        return key

    def trials(self, case: Case, method: str, labels_per_class: list[int]) -> str:
        """Enter the stage that will run the paper's Algorithm 1 on many draws of the labels.

        All draws share the weights. Where these are dense, a stage of its own inverts the
        method's matrix once, after which a trial is only a small solve.
        """
        points = self.points(case)
        graph = self.graph(case)
        facts = self.methods[method]
        recipe = _recipe(case, method, facts)
        parameters = _parameters(case, facts)
        lowered_mu = method == "pim" and case.setting["pim"]["lowered_mu"]
        stated = case.setting.get(method, {})
        declared = {name: _whole_if_so(value) for name, value in facts.defaults.items()}
        own = {name: stated.get(name, default) for name, default in declared.items()}
        own = stated if method in self.own else own
        options = Options(**parameters, steady=lowered_mu, own=tuple(own.items()))

        # The trials lie in the folder of their weights, beside the inverse if there is one.
        kind_of_inverse = facts.factorisation if recipe.is_dense else None
        if kind_of_inverse:
            inverse = FactorSpec(points, graph, recipe, kind_of_inverse, options.alpha)
            weights_key = self.enter(recipe.graph, inverse, graph, **_unusual_choices(recipe))
        else:
            folder = folder_name(recipe.graph, _unusual_choices(recipe), asdict(recipe))
            weights_key = f"{graph}/{folder}"

        spec = TrialSpec(
            points=points,
            graph=graph,
            recipe=recipe,
            factor=weights_key if kind_of_inverse else None,
            dataset=case.name,
            method=method,
            options=options,
            class_sizes=case.setting["class_sizes"],
            seed=self.seed,
            labels_per_class=tuple(labels_per_class),
            own=self.own.get(method),
        )
        labels = _counts_in_words(labels_per_class)
        flags = {"lowered_mu": lowered_mu or None, "class_sizes": spec.class_sizes or None}
        return self.enter(method, spec, weights_key, **parameters, **flags, labels=labels)


def _recipe(case: Case, method: str, facts: Facts) -> Recipe:
    """The weights that a method runs on: the setting's, or for LGC a kernel of its own."""
    graph = case.setting["graph"]
    if facts.own_kernel:
        kernel = case.setting[method]
        sigma = kernel["sigma"]
        if case.entry["source"] in IMAGE_SOURCES and case.setting["features"] == "raw":
            sigma /= kernel["pixel_scale"]  # scaling the pixels up is narrowing the kernel
        recipe = Recipe(kernel["distance"], t=sigma**2 / 2)  # so w = exp(-d^2 / 2 sigma^2)
    else:
        recipe = Recipe(
            graph["weights"],
            t_scale=graph["t_scale"],
            density=graph["density"],
            self_loops=graph["self_loops"],
        )
    # Dense systems are solved directly, so the iterative solver's tolerance must not rerun them.
    return recipe if recipe.is_dense else replace(recipe, tol=graph["tol"])


def _parameters(case: Case, facts: Facts) -> Config:
    """Only those that the method reads, so that changing another's reruns nothing of this one."""
    stated = case.setting | case.setting["pim"] | case.setting["vcm"] | case.setting["lgc"]
    return {name: stated[name] for name in facts.parameters}


def _whole_if_so(value: Any) -> Any:
    """A default of 2.0 must name the same results as a config's 2."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _unusual_choices(recipe: Recipe) -> Config:
    usual = asdict(Recipe(recipe.graph, tol=recipe.tol))
    return {name: value for name, value in asdict(recipe).items() if value != usual[name]}


def _counts_in_words(counts: list[int]) -> str:
    if len(counts) <= 5:
        return "_".join(map(str, counts))
    return f"{min(counts)}_to_{max(counts)}"

"""From the config's section `glm_readings` to its jobs: one for each dataset and matrix."""

from dataclasses import asdict

from harmonic_extension.core.choices import Options
from harmonic_extension.graph.recipe import Recipe
from harmonic_study.experiments.specs import Reading, ReadingsSpec
from harmonic_study.pipeline.config import Config, active
from harmonic_study.pipeline.paths import folder_name
from harmonic_study.pipeline.plan import Plan

_INFERRED_DIVISOR = 4  # the inferred reading has t = h^2 / 4
_TOLERANCE = 1e-7  # of the iterative solver, on sparse weights: only the arg-max is used

Matrix = tuple[str, Recipe, float]  # the distance, the weights and the shift


def plan_readings(plan: Plan) -> dict[str, ReadingsSpec]:
    """The spec of each job, by its key. A job lies inside the inferred reading's graph."""
    config = plan.config
    section = config["glm_readings"]
    jobs = {}
    for dataset, entry in plan.datasets.items():
        if dataset not in config["inferred"]["datasets"]:
            continue
        case = plan.case(dataset, entry, config["inferred"]["setting"])
        graph = plan.stages.graph(case)
        matrices = _by_matrix(section["readings"], dataset, case.setting["graph"]["n_neighbors"])
        for (distance, recipe, shift), readings in matrices.items():
            spec = ReadingsSpec(
                points=plan.stages.points(case),
                graph=graph,
                dataset=dataset,
                distance=distance,
                recipe=recipe,
                shift=shift,
                readings=tuple(readings.values()),
                options=Options(mu_scale=case.setting["pim"]["mu_scale"]),
                seed=config["seed"],
                labels_per_class=tuple(config["labels_per_class"]),
                trials=section["trials"],
            )
            first_name = next(iter(readings))
            folder = folder_name(f"reading_{first_name}", {}, asdict(spec))
            jobs[f"{graph}/{folder}"] = spec
    return jobs


def _by_matrix(entries: Config, dataset: str, n_neighbors: int) -> dict[Matrix, dict[str, Reading]]:
    """The dataset's readings by name, grouped so that no matrix is inverted twice."""
    groups: dict[Matrix, dict[str, Reading]] = {}
    for name, entry in active(entries).items():
        if dataset in entry.get("datasets", [dataset]):
            recipe = Recipe(
                entry.get("weights", "geodesic"),
                n_neighbors,
                t=entry.get("t"),
                t_scale=1 / entry.get("t_divisor", _INFERRED_DIVISOR),
                tol=_TOLERANCE,
            )
            matrix = entry.get("distance", "own"), recipe, entry.get("shift", 0)
            reading = Reading(
                entry.get("title", name), entry.get("normalised", False), entry.get("pim", False)
            )
            groups.setdefault(matrix, {})[name] = reading
    return groups

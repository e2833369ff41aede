"""Every figure of the workflow, by name."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from harmonic_study.figures import (
    authors,
    continuum,
    control,
    errors,
    images,
    sensitivity,
    suite,
    sweeps,
)


def draw(
    name: str,
    tables: Mapping[str, pd.DataFrame],
    titles: Mapping[str, Any],
    pictures: Sequence[str],
) -> Figure:
    """Draw the figure `name` from its `tables`, which are given by their names.

    `titles` comes from `Plan.figure_titles`, and `pictures` are the files of the image experiment.
    """
    if name == "control":
        trials = tables["controls"], tables["controls_poisson"], tables["modern"]
        return control.control_figure(*trials, titles["datasets"], titles["readings"])
    if name == "breakdown":
        return sweeps.breakdown_figure(tables, titles["datasets"])
    if name.startswith("sweep_"):
        return sweeps.sweep_figure(tables[name], titles["datasets"], titles["key"])

    table = pd.concat(tables.values(), ignore_index=True)
    match name:
        case "unequal":
            return control.unequal_figure(table, titles["datasets"], titles["readings"])
        case "figure1":
            return continuum.line_figure(table)
        case "convergence":
            return continuum.convergence_figure(table)
        case "residual":
            return continuum.residual_figure(table)
        case "figure2":
            return errors.error_figure(table, titles["datasets"])
        case "compare":
            return errors.comparison_figure(table, titles["datasets"])
        case "authors":
            return authors.authors_figure(table, titles["datasets"], titles["readings"])
        case "images":
            return images.images_figure(table, pictures)
        case "suite":
            return suite.suite_figure(table)
        case "frontier":
            return errors.frontier_figure(table, titles["datasets"])
        case "sensitivity":
            return sensitivity.verdict_figure(table, titles["variants"])
        case "sensitivity_errors":
            return sensitivity.variant_error_figure(table, titles["variants"], titles["datasets"])
    # A method that the config lists twice is shown in its reference setting.
    table = table.drop_duplicates(["dataset", "method", "labels_per_class", "trial"])
    return errors.error_figure(table, titles["datasets"], bars=name != "modern")

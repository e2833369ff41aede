"""The figures of the control and of sweeps show their tables, and say what was not run."""

from io import BytesIO
from itertools import product

import pandas as pd
import pytest

from harmonic_extension.core.files import write_table
from harmonic_study.analysis.tables import read_results
from harmonic_study.figures.catalogue import draw
from harmonic_study.results import Results

TABLES = {
    "control": ["controls", "controls_poisson", "modern"],
    "unequal": ["unequal"],
    "breakdown": ["sweep_size", "sweep_size_lowered_mu", "sweep_size_mass", "eigenvalues"],
    "sweep_size": ["sweep_size"],
}
PUBLISHED = Results.published()


def rendered(name, tables, titles):
    figure = draw(name, tables, titles, [])
    figure.savefig(BytesIO(), dpi=30)  # some faults show only when the axes are laid out
    return figure


def published(name, change=lambda table: table, leave_out=()):
    names = [table for table in TABLES[name] if table not in leave_out]
    tables = {table: change(PUBLISHED.table(table)) for table in names}
    return rendered(name, tables, PUBLISHED.plan.figure_titles(name))


def curves(panel):
    return {line.get_label(): line for line in panel.lines if line.get_label()[0] != "_"}


def not_run(figure):
    shown = [panel for panel in figure.axes if panel.get_visible()]
    return [any(text.get_text() == "not run" for text in panel.texts) for panel in shown]


def test_the_control_shows_the_means_of_each_dataset_and_reading():
    figure = published("control")
    means = PUBLISHED.table("controls_summary").query("method == 'glm' and decision == 'mass'")
    cases = product(["mnist", "newsgroups"], ["literal", "inferred"])
    for panel, (dataset, reading) in zip(figure.axes, cases, strict=True):
        expected = means[(means["dataset"] == dataset) & (means["reading"] == reading)]["mean"]
        assert reading in panel.get_title()
        assert curves(panel)["GLM, mass rule"].get_ydata() == pytest.approx(100 * expected)


@pytest.mark.parametrize(("name", "count"), [("control", 6), ("breakdown", 5)])
def test_curves_differ_in_more_than_colour(name, count):
    lines = curves(published(name).axes[0]).values()
    assert len({(line.get_marker(), line.get_linestyle()) for line in lines}) == count


@pytest.mark.parametrize("name", TABLES)
def test_a_figure_of_no_trials_says_so(name):
    assert set(not_run(published(name, lambda table: table[:0]))) == {True}


def test_a_missing_dataset_leaves_the_other_panels():
    figure = published("control", lambda table: table[table["dataset"] != "mnist"])
    assert not_run(figure) == [True, True, False, False]


def test_a_missing_method_or_sweep_leaves_the_other_curves():
    control = published("control", lambda table: table[table["method"] == "pim"])
    assert list(curves(control.axes[0])) == ["PIM, largest score", "PIM, mass rule"]
    breakdown = published("breakdown", leave_out=["sweep_size_lowered_mu", "sweep_size_mass"])
    assert list(curves(breakdown.axes[0])) == ["GLM, largest score", "PIM, largest score"]


@pytest.mark.parametrize(
    ("values", "labels", "scale"),
    [
        (["0.5", "0", "1"], ["0", "0.5", "1"], "linear"),
        (["0.3", "0.9", "0.99"], ["0.3", "0.9", "0.99"], "linear"),
        (["0.01", "1", "100"], ["0.01", "1", "100"], "log"),
        (["true", "false"], ["true", "false"], "linear"),
        (["knn", "full"], ["knn", "full"], "linear"),
        (["7"], ["7"], "linear"),
    ],
)
def test_a_sweep_has_a_panel_for_each_dataset_and_number_of_labels(tmp_path, values, labels, scale):
    rows = product(["digits"], ["glm", "poisson"], [1, 3], [0, 1], [0.25], values)
    columns = ["dataset", "method", "labels_per_class", "trial", "error", "value"]
    write_table(tmp_path / "sweep.csv", pd.DataFrame(rows, columns=columns))
    titles = {"datasets": {"digits": "Digits", "mnist": "MNIST"}, "key": "some.key"}
    figure = rendered("sweep_x", {"sweep_x": read_results(tmp_path / "sweep.csv")}, titles)

    assert not_run(figure) == [False, False, True]
    for panel in figure.axes[:2]:
        assert [label.get_text() for label in panel.get_xticklabels()] == labels
        assert (panel.get_xlabel(), panel.get_xscale()) == ("some.key", scale)
        assert [set(bars[0].get_ydata()) for bars in panel.containers] == [{25}, {25}]

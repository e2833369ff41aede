"""The evidence and the README give the figures of the published tables."""

import re

import pytest

from benchmarks.__main__ import CASES
from docsite import ROOT
from docsite.evidence import FOLDER, pages
from docsite.evidence.benchmarks import Benchmark
from docsite.evidence.published import table
from docsite.evidence.replication import gigabytes_of_inverses
from docsite.evidence.suite import Suite

README = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())


def test_the_evidence_is_up_to_date():
    written = {path: path.read_text(encoding="utf-8") for path in FOLDER.glob("*.md")}
    assert written == pages(), "Run ./run evidence."


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.md")), ids=lambda path: path.name)
def test_a_page_states_its_method_and_machine_and_has_no_gap(path):
    text = path.read_text(encoding="utf-8")
    assert "**Method.**" in text and "**Machine.**" in text
    assert not re.search(r"\bnan\b", text)


def test_each_published_benchmark_can_be_run():
    assert set(table("benchmarks")["case"]) <= CASES.keys()


AT_TEN = "dataset == 'mnist' and labels_per_class == 10"


def mnist_error(reading, method, decision):
    means = table("controls").query(AT_TEN).groupby(["reading", "method", "decision"])["error"]
    return f"{means.mean()[reading, method, decision]:.1%}"


def test_the_readme_quotes_the_published_figures():
    run, suite = Benchmark("default_target").ours("whole workflow"), Suite()
    plotted = table("authors").query(f"{AT_TEN} and method == 'pim'")
    auto, logistic = (
        suite.mean(method, "Fresh", "at random")["accuracy"]
        for method in ("auto", "plain_logistic")
    )
    minutes = Benchmark("default_target").rows.query("work == 'whole workflow'")["seconds"] / 60
    phrases = [
        f"takes {minutes.min():.0f} to {minutes.max():.0f} minutes",
        f"its error is {mnist_error('literal', 'glm', 'mass')}",
        f"against {mnist_error('literal', 'pim', 'argmax')}",
        f"The authors plot {plotted['authors'].item():.1%}",
        f"the rule has {mnist_error('inferred', 'glm', 'mass')}",
        f"{run['peak_gb']:.0f} GB of memory",
        f"at least {gigabytes_of_inverses():.0f} GB of disk",
        f"leaves {run['disk_gb']:.0f} GB",
        f"On {suite.size('Fresh')} tables",
        f"{auto:.1%} accuracy against {logistic:.1%}",
    ]
    assert [phrase for phrase in phrases if phrase not in README] == []
    measurement = r"[\d.]+(?:%| GB| minutes| points)"
    assert re.findall(measurement, README) == re.findall(measurement, " ".join(phrases))


def test_the_published_tables_bear_out_what_the_readme_says_in_words():
    over_pim = table("controls_comparisons").query("rival == 'pim' and decision == 'argmax'")
    assert over_pim["margin"].min() > 0
    assert table("unequal_comparisons").query("method == 'pim'")["high"].min() < 0

    on_knn = table("controls_knn").query(AT_TEN).set_index(["method", "decision", "trial"])["error"]
    gaps = on_knn["glm"]["mass"] - on_knn["pim"]["argmax"]
    assert abs(gaps.mean()) < 2 * gaps.sem()  # "tie"

    verdicts = table("claims").set_index("statement")["verdict"]
    for words in "In 1-D", "converge", "Newsgroups: PIM":
        assert verdicts.filter(like=words).item() == "reproduced"
    assert verdicts.filter(like="MNIST: PIM").item() == "not reproduced"

    level, ahead, behind = (
        Suite().lead("Fresh", labelling, "plain_logistic")["accuracy"]
        for labelling in ("at random", "50 per class", "1 per class")
    )
    assert abs(level.mean()) < 2 * level.sem() and ahead.mean() > 2 * ahead.sem()
    assert behind.mean() < 0

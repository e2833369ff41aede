"""The report follows the run. Altered copies of the published tables stand in for a run's own."""

import json
import re
from pathlib import Path

import pytest
from pypdf import PdfReader

from harmonic_study.pipeline.config import merged
from harmonic_study.pipeline.plan import Plan
from harmonic_study.report import measures, prose
from harmonic_study.report.discussion import CHECKS, findings
from harmonic_study.report.facts import gather
from harmonic_study.report.typeset import typeset
from harmonic_study.results import Results

ROOT = Path(__file__).parents[2]
TEMPLATE = ROOT / "paper/report.typ"


def run(config=None, tables=lambda name, table: table, **facts):
    """The published run, with changes to its config, its tables and its run.json."""
    results = Results.published()
    changes = {"claims": {"resamples": 200}}
    results.plan = Plan(merged(results.plan.config, changes, config or {}))
    results.run |= facts
    read = results.table
    results.table = lambda name: tables(name, read(name))
    return results


def words(results):
    facts = gather(results)
    del facts["config"]
    text = json.dumps(facts, ensure_ascii=False)
    assert not re.search(r"\b(nan|inf)\b", text)
    return text


def without(column, *values):
    """Tables with no rows of those datasets or methods, and so no verdicts on classification."""

    def change(name, table):
        if name == "authors":
            table.loc[table[column].isin(values), ["trials", "inferred"]] = float("nan")
        elif name.endswith("claims") or name == "sensitivity":
            table.loc[table["claim"].between(2, 5), "verdict"] = "not run"
        elif name in ("comparisons", "inferred_comparisons"):
            return table[~table["claim"].between(2, 5)]
        elif name == "controls_comparisons" and column == "method":
            return table[~table["rival"].isin(values)]
        elif "labels_per_class" in table and column in table:
            return table[~table[column].isin(values)]
        return table

    return change


def changed(name, where, **values):
    """Tables of which one has other values in some rows."""

    def change(table_name, table):
        if table_name == name:
            for column, value in values.items():
                table.loc[table.eval(where), column] = value
        return table

    return change


def statuses(results):
    return {name: finding["status"] for name, finding in findings(results).items()}


def pdf_pages(results, folder):
    typeset(results, TEMPLATE, folder / "report.pdf")
    pages = PdfReader(folder / "report.pdf").pages
    return [" ".join(page.extract_text().split()) for page in pages]


def pdf_text(results, folder):
    return " ".join(pdf_pages(results, folder))


def control_error(method, decision, k):
    trials = (
        Results.published().table("controls").query("dataset == 'mnist' and reading == 'literal'")
    )
    rows = trials[(trials["method"] == method) & (trials["decision"] == decision)]
    return f"{rows['error'][rows['labels_per_class'] == k].mean():.1%}"


@pytest.fixture(scope="module")
def published():
    return words(run())


def test_the_first_page_has_the_findings_and_each_claim_is_stated_once(tmp_path):
    results = run()
    pages = pdf_pages(results, tmp_path)
    text = " ".join(pages)
    assert [text.count(claim) for claim in results.table("claims")["statement"]] == [1] * 7
    assert "to tell whether" not in text and "Unlike the published run" not in text
    assert "When does PIM fail?" in pages[0] and "Our control: mean error" in pages[0]
    abstract = text[text.index("Abstract.") : text.index("1 Introduction")]
    assert len(abstract.split()) < 170
    for k in 1, 10:
        assert control_error("glm", "mass", k) in abstract
        assert control_error("pim", "argmax", k) in abstract


def test_every_check_guards_a_passage_that_the_published_run_bears_out():
    guarded = re.findall(r'#finding\("(\w+)"', TEMPLATE.read_text(encoding="utf-8"))
    assert statuses(run()) == dict.fromkeys(guarded, "holds")


def test_no_semicolon_is_swallowed_by_an_expression():
    assert re.findall(r"#[\w.-]+(?:\([^()]*\))?;", TEMPLATE.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    ("changes", "gone", "new"),
    [
        ({"class_sizes": True}, '"unknown"', "given to the methods"),
        ({"graph": {"weights": "knn"}}, "from one inverse", "Gaussian, between neighbours only"),
        ({"stemming": False}, "Leaving the stems out", "stemming: false"),
        ({"features": "gradients"}, "white pixel", "gradient histograms"),
        ({"pim": {"lowered_mu": True}}, '"μ = 10,000 n/m"', "lowered where labels crowd"),
    ],
)
def test_sentences_follow_the_config(published, changes, gone, new):
    altered = words(run(changes))
    assert gone in published and gone not in altered
    assert new not in published and new in altered
    assert "altered" not in published and "under the altered literal reading" in altered


def test_the_abstract_follows_the_verdicts():
    def failed(name, table):
        return table.assign(verdict="not reproduced") if name == "claims" else table

    assert "reading of its text, 7 are not reproduced." in words(run(tables=failed))


# For each check, a change to one table that makes its passage untrue.
UPSETS = {
    "line_repair": changed("claims", "claim == 1", verdict="partly"),
    "jump_formula": changed("line_variants", "variant == 't_0_01' and method == 'glm'", jump=0.2),
    "narrow_line": changed("line_sensitivity", "variant == 't_h2'", verdict="reproduced"),
    "convergence": changed("convergence", "case == 'cap' and method == 'pim'", error=0.5),
    "narrow_disk": changed("convergence", "case == 'disk_h2'", error=0.5),
    "uneven_disk": changed("convergence", "case == 'uneven_disk' and n == 16000", error=0.01),
    "residual": changed("residual_bound", "manifold == 'cap'", outcome="contradicted"),
    "images": changed("images", "picture == 'brick' and method == 'pim'", psnr=5.0),
    "repair": changed("comparisons", "condition == 'mnist, k = 1'", outcome="undecided"),
    "collapse": changed("summary", "method == 'glm' and labels_per_class == 10", mean=0.5),
    "against_lgc": changed("comparisons", "claim == 2", outcome="supported"),
    "inferred_tie": changed("inferred_comparisons", "claim == 2", outcome="supported"),
    "vcm_against_lgc": changed("comparisons", "claim == 5", outcome="supported"),
    "wide_kernel": changed("sensitivity_trials", "variant == 'knn' and method == 'glm'", error=0.9),
    "reversal": changed("sensitivity_trials", "method == 'lgc'", error=0.01),
    "nearest_label": changed("modern_summary", "method == 'nearest'", mean=0.9),
    "authors_curves": changed("authors", "method == 'pim'", inferred=0.9),
    "authors_ranking": changed("authors", "method == 'lgc'", authors=0.9),
    "rule_against_pim": changed(
        "controls_comparisons", "labels_per_class == 7", outcome="undecided"
    ),
    "rule_for_both": changed("controls_comparisons", "decision == 'mass'", margin=-0.05),
    "rule_against_poisson": changed("controls_comparisons", "rival == 'poisson'", margin=0.05),
    "rule_against_later_graph": changed(
        "controls_comparisons", "reading == 'inferred'", margin=-0.05
    ),
    "rule_for_the_others": changed("controls_summary", "method == 'glm'", mean=0.9),
    "rule_against_lgc": changed("controls_comparisons", "rival == 'lgc'", outcome="ahead"),
    "unequal_classes": changed("unequal_comparisons", "method == 'pim'", outcome="ahead"),
    "unequal_ranking": changed("unequal_summary", "method == 'pim'", mean=0.9),
    "few_points": changed("sweep_size", "value == 600", error=0.3),
    "eigenvalues": changed("eigenvalues", "value == 16000", negative=30),
    "more_labels": changed("summary", "dataset == 'digits'", mean=0.1),
    "lowered_mu": changed("sweep_size_lowered_mu", "value == 4000", error=0.9),
    "rule_at_every_size": changed("sweep_size_mass", "method == 'pim'", error=0.2),
}


@pytest.mark.parametrize(
    "check", [c for c in CHECKS if c.__name__ != "zhu_weights"], ids=lambda check: check.__name__
)
def test_a_check_fails_when_its_evidence_goes(check):
    assert not check(run(tables=UPSETS[check.__name__])).holds


@pytest.mark.parametrize(("glm", "pim"), [(9.0, 9.0), (1.0, 1.0)])
def test_the_search_is_not_called_a_match_of_glm_alone_unless_it_is(monkeypatch, glm, pim):
    readings = measures.published_readings().assign(glm=20.0)
    readings.loc[readings["reading"] == "Zhu's digit weights", ["glm", "pim"]] = glm, pim
    monkeypatch.setattr(measures, "published_readings", lambda: readings)
    assert statuses(run())["zhu_weights"] == "differs"


def test_a_passage_that_the_run_contradicts_gives_way_to_a_plain_statement(tmp_path):
    text = pdf_text(run(tables=UPSETS["rule_against_pim"]), tmp_path)
    statement = "this one does not show that GLM with class mass normalisation beats"
    assert statement in text[: text.index("1 Introduction")]
    for passage in "With it, GLM beats", "Not on these data", "in all 40 cases", "rule gains more":
        assert passage not in text
    assert "It predicts 0.33" in text


def test_a_missing_dataset_is_named_and_never_quoted():
    datasets = Results.published().run["datasets"]
    del datasets["mnist"]
    facts = gather(run(tables=without("dataset", "mnist"), datasets=datasets))
    assert facts["says"]["notice"].startswith("Not run: MNIST.")
    assert "4 could not be run" in facts["says"]["tally"]
    outcomes = {name: finding["status"] for name, finding in facts["findings"].items()}
    assert outcomes["rule_against_pim"] == outcomes["few_points"] == "not run"
    assert outcomes["unequal_classes"] == "holds" and "differs" not in outcomes.values()
    assert "MNIST" not in str([facts["tables"][name] for name in ("control", "leads")])


@pytest.mark.parametrize("method", ["glm", "pim", "vcm", "lgc"])
def test_a_missing_method_is_not_run_and_contradicts_nothing(method):
    others = [name for name in ("glm", "pim", "vcm", "lgc") if name != method]
    facts = gather(run({"methods": others}, without("method", method)))
    assert facts["findings"]["rule_for_the_others"] == {"status": "not run"}
    assert {"status": "differs"} not in facts["findings"].values()


@pytest.mark.parametrize("sweep", [None, {"key": "graph.n_neighbors", "values": [5, 10]}])
def test_a_sweep_that_is_off_or_varies_another_key_is_not_run(sweep):
    outcomes = statuses(run({"sweeps": {"size_lowered_mu": sweep}}))
    assert (outcomes["lowered_mu"], outcomes["few_points"]) == ("not run", "holds")


def test_a_run_with_no_dataset_and_no_convergence_is_typeset(tmp_path):
    no_data = without("dataset", "mnist", "newsgroups", "digits")
    cases = dict.fromkeys(Results.published().plan.config["convergence"]["cases"])

    def emptied(name, table):
        return table[:0] if name == "convergence" else no_data(name, table)

    text = pdf_text(run({"convergence": {"cases": cases}}, emptied, datasets={}), tmp_path)
    assert "This run has no dataset." in text and "Unlike the published run" not in text
    assert "lacks the experiments to tell whether GLM with class mass normalisation" in text


def test_a_trial_of_the_pipeline_draws_no_conclusion(tmp_path):
    results = run({"claims": {"judge": False}})
    assert set(statuses(results).values()) == {"trial"}
    text = pdf_text(results, tmp_path)
    assert "too small to judge any claim" in text and "GLM with the rule beats the" not in text


def test_stored_word_counts_are_owned_up_to(published):
    assert "word counts" not in published
    assert "word counts" in prose.sentences(run(substitutes=["20news-18828.tar.gz"]))["notice"]

"""The manual is short, its examples run, and its links lead somewhere."""

import ast
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from PIL import Image
from plans import plan
from runs import rules_in, snakemake

from harmonic_toolkit.commands import main

ROOT = Path(__file__).parents[1]
MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", *MANUAL]
OTHER_PAGES = [ROOT / "CHANGELOG.md", *sorted((ROOT / "docs/evidence").glob("*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    """The arguments of each line in the page's shell examples, without the program's name."""
    lines = "".join(examples(ROOT / page, "sh")).splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines]


@pytest.mark.parametrize(("pages", "limit"), [(PAGES[:1], 700), (MANUAL, 9000)])
def test_word_counts(pages, limit):
    assert sum(len(page.read_text(encoding="utf-8").split()) for page in pages) <= limit


def test_the_manual_is_short_even_with_its_evidence_and_help():
    pages = [*PAGES, *OTHER_PAGES[1:], *ROOT.glob("toolkit/*/commands/help/*.txt")]
    text = " ".join(page.read_text(encoding="utf-8") for page in pages)
    assert sum(bool(re.search(r"\w", word)) for word in text.split()) <= 15_000


@pytest.mark.parametrize("page", MANUAL, ids=name_of)
def test_a_page_opens_with_an_example(page):
    opening = page.read_text(encoding="utf-8").partition("\n## ")[0]
    assert re.search("```(python|sh)\n", opening)


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p, "python")], ids=name_of)
def test_python_examples(page):
    exec("\n".join(examples(page, "python")), {})


def test_the_examples_on_tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = examples(ROOT / "docs/own-data.md", "csv")
    for name, text in zip(["plants.csv", "levels.csv"], tables, strict=True):
        Path(name).write_text(text)
    assert [main(arguments) for arguments in commands("docs/own-data.md")] == [0, 0, 0]
    assert pd.read_csv("labelled.csv")["predicted_label"].tolist() == ["fern"] * 3 + ["ivy"] * 3
    assert sorted(pd.read_csv("round1.csv")["label_next"].dropna()) == [1, 2]
    np.testing.assert_allclose(pd.read_csv("filled.csv")["level"], [1, 1.5, 3, 10, 11, 12])


def test_the_example_on_a_picture(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scratch = 255 * np.eye(20, dtype=np.uint8)
    Image.fromarray(np.maximum(scratch, 7)).save("picture.png")
    Image.fromarray(scratch).save("mask.png")
    (arguments,) = commands("docs/images.md")
    assert main(arguments) == 0
    assert (np.asarray(Image.open("out.png")) == 7).all()


@pytest.mark.workflow
def test_the_example_of_a_sweep(tmp_path):
    (tmp_path / "sweep.yaml").write_text(examples(ROOT / "docs/configuration.md", "yaml")[0])
    (arguments,) = commands("docs/configuration.md")
    snakemake(tmp_path, *arguments)
    assert (tmp_path / "results/figures/sweep_alpha.png").exists()
    assert set(pd.read_csv(tmp_path / "results/tables/sweep_alpha.csv")["value"]) == {0.3, 0.99}


@pytest.mark.workflow
def test_the_example_of_a_comparison(tmp_path):
    for name, language in ("mine.py", "python"), ("config.yaml", "yaml"):
        (tmp_path / name).write_text(examples(ROOT / "docs/compare.md", language)[0])
    ((_, *arguments),) = commands("docs/compare.md")
    snakemake(tmp_path, *arguments, "--config", "trials=2", "labels_per_class=[10]")
    errors = pd.read_csv(tmp_path / "results/tables/compare.csv").groupby("method")["error"].mean()
    assert errors[["walk", "spreading"]].max() < 0.1


@pytest.mark.workflow
def test_the_example_of_a_dry_run(tmp_path):
    (arguments,) = commands("docs/workflow.md")
    assert {"fetch", "figures"} <= rules_in(snakemake(tmp_path, *arguments))
    assert not (tmp_path / "results/tables").exists()


@pytest.mark.parametrize(
    "text",
    [
        *(text for page in PAGES for text in examples(page, "yaml")),
        *(path.read_text() for path in sorted((ROOT / "examples").glob("*.yaml"))),
    ],
    ids=lambda text: text.split()[0],
)
def test_config_examples_are_valid_and_change_the_plan(text):
    assert plan(**yaml.safe_load(text)).runs != plan().runs


def prose(page):
    return re.sub("```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    """The names that GitHub gives to a page's headings."""
    headings = re.findall("^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES + OTHER_PAGES, ids=name_of)
def test_links(page):
    for link in re.findall(r"\]\((?!http)([^)]+)", prose(page)):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def defined_names(scope, prefix=""):
    """What a module or a class defines or assigns, with the members of its classes."""
    for node in scope.body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield prefix + node.name
        if isinstance(node, ast.ClassDef):
            yield from defined_names(node, f"{node.name}.")
        if isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            yield from (prefix + ast.unparse(target) for target in targets)


def missing_names(text):
    """The links of the form [`name`](file.py) whose file does not define that name."""
    links = re.findall(r"\[`([\w.]+)`\]\(([^)]+\.py)\)", text)
    assert links
    return [
        name
        for name, path in links
        if name not in defined_names(ast.parse((ROOT / "docs" / path).read_bytes()))
    ]


def test_the_names_on_the_page_of_equations_exist():
    text = (ROOT / "docs/equations.md").read_text(encoding="utf-8")
    assert missing_names(text) == []
    assert missing_names(text.replace("[`vcm`]", "[`renamed`]")) == ["renamed"]


def test_each_equation_of_the_paper_has_a_row_and_a_test():
    text = (ROOT / "docs/equations.md").read_text(encoding="utf-8")
    rows = [line.split(" | ") for line in text.splitlines() if line.startswith("| (")]
    numbers = [int(number) for row in rows for number in re.findall(r"\d+", row[0])]
    assert sorted(numbers) == list(range(1, 18))
    assert all(row[-1].startswith("[`test_") for row in rows)


def test_the_pages_that_the_source_names_exist():
    folders = ["src", "toolkit", "workflow", "examples", "benchmarks"]
    files = [file for folder in folders for file in (ROOT / folder).rglob("*.*")]
    texts = [f.read_text(encoding="utf-8") for f in files if f.suffix in (".py", ".smk", ".yaml")]
    named = set(re.findall(r"docs/[\w/-]+\.md", " ".join(texts)))
    assert named and [name for name in named if not (ROOT / name).exists()] == []


@pytest.mark.parametrize(
    ("command", "topic"), [("label", "Rounds"), ("extend", "Input"), ("inpaint", "The mask")]
)
def test_the_help_ends_with_the_rules(command, topic, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"\n{topic}\n  " in capsys.readouterr().out

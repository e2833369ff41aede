"""The examples in the docs run, and their links lead somewhere."""

import ast
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
import yaml

from harmonic_study.pipeline.config import checked, merged, read_yaml
from harmonic_study.pipeline.plan import Plan
from harmonic_toolkit.commands import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p, "python")], ids=lambda p: p.name)
def test_python_examples(page):
    code = "\n".join(examples(page, "python"))
    assert "harmonic_extension" in code or page.name == "compare.md"  # that is a user's own file
    exec(code, {})


def test_command_line_example(tmp_path, monkeypatch):
    page = ROOT / "docs/own-data.md"
    monkeypatch.chdir(tmp_path)
    Path("plants.csv").write_text(examples(page, "csv")[0])
    (command,) = examples(page, "sh")
    assert main(shlex.split(command)[1:]) == 0
    assert pd.read_csv("labelled.csv")["predicted_label"].tolist() == ["fern"] * 3 + ["ivy"] * 3


@pytest.mark.parametrize(
    "text",
    [
        *(text for page in PAGES for text in examples(page, "yaml")),
        *(path.read_text() for path in sorted((ROOT / "examples").glob("*.yaml"))),
    ],
    ids=lambda text: text.split()[0],
)
def test_config_examples_are_valid_and_change_the_plan(text):
    defaults, schema = (
        read_yaml(ROOT / f) for f in ("config.yaml", "workflow/schemas/config.schema.yaml")
    )
    changed = Plan(checked(merged(defaults, yaml.safe_load(text)), schema))
    assert changed.specs.keys() - Plan(checked(defaults, schema)).specs.keys()


def prose(page):
    return re.sub("```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    """The names that GitHub gives to a page's headings."""
    headings = re.findall("^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda p: p.name)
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


def test_readme_gives_the_published_verdicts():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    rows = {line.split(" | ")[0][2:]: line.split(" | ") for line in readme.splitlines()}
    for column, table in enumerate(["claims", "inferred_claims"], 1):
        for claim in pd.read_csv(ROOT / f"results/published/{table}.csv").itertuples():
            against = f"; {claim.contradicted} contradicted" if claim.contradicted else ""
            verdict = f"**{claim.verdict}** ({claim.held} of {claim.conditions}{against})"
            assert rows[claim.statement][column].startswith(verdict)

"""The environment files agree with each other, and the source keeps its layers."""

import re
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
LAYERS = [
    *("core", "graph", "solvers", "methods", "features", "cloud", "classifier"),
    *(
        "extension",
        "tables",
        "datasets",
        "study",
        "figures",
        "report",
        "commands",
        "cli",
        "__init__",
    ),
]


def test_the_locks_pin_every_dependency():
    lines = [
        line for lock in (ROOT / "envs").glob("*.lock") for line in lock.read_text().splitlines()
    ]
    pins = [Requirement(line) for line in lines]
    assert all(re.fullmatch(r"==[\w.]+", str(pin.specifier)) for pin in pins)
    extras = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras):
        versions = [
            str(pin.specifier)[2:] for pin in pins if pin.name == canonicalize_name(wanted.name)
        ]
        assert versions and all(version in wanted.specifier for version in versions), wanted


def test_conda_installs_the_lock_and_nothing_that_could_differ():
    *conda, pip = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"]
    assert conda == [f"python={PROJECT['requires-python'].removeprefix('>=')}", "pip"]
    lock, project = ((ROOT / "envs" / line.split()[1]).resolve() for line in pip["pip"])
    assert project == ROOT.resolve()
    assert f"--requirement {lock.relative_to(project)}" in (ROOT / "run").read_text()


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == PROJECT["version"]


def test_imports_point_one_way():
    package = ROOT / "src/harmonic_extension"
    for path in package.rglob("*.py"):
        layer = LAYERS.index(path.relative_to(package).parts[0].removesuffix(".py"))
        for imported in re.findall(
            r"from harmonic_extension\.(\w+)", path.read_text(encoding="utf-8")
        ):
            assert LAYERS.index(imported) <= layer, f"{path.name} imports {imported}"

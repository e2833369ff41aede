"""The environment files agree with each other, and the source keeps its layers."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import harmonic_extension

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
# The parts of each package. A part may import only from itself and from those before it.
PARTS = {
    "src/harmonic_extension": (
        "core graph solvers methods inputs cloud labeller doubts classifier extension"
    ),
    "toolkit/harmonic_toolkit": (
        "search features voronoi heldout auto heldout_classes stored inpainting tables pictures"
        " commands"
    ),
    "workflow/lib/harmonic_study": (
        "project reproduce datasets experiments analysis figures pipeline results report"
    ),
}
LAYERS = [
    f"{Path(folder).name}.{part}"
    for folder, parts in PARTS.items()
    for part in [*parts.split(), "__init__"]
]


def test_the_locks_pin_every_dependency():
    lines = [
        line for lock in (ROOT / "envs").glob("*.lock") for line in lock.read_text().splitlines()
    ]
    pins = [Requirement(line) for line in lines]
    assert all(re.fullmatch(r"==[\w.]+", str(pin.specifier)) for pin in pins)
    extras = dict(PROJECT["optional-dependencies"])
    del extras["encoder"]  # PyTorch is large, and its right build depends on the machine
    assert "torch" not in {pin.name for pin in pins}
    optional = [line for extra in extras.values() for line in extra]
    for wanted in map(Requirement, PROJECT["dependencies"] + optional):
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


def test_the_package_the_citation_and_the_changelog_name_this_version():
    assert harmonic_extension.__version__ == PROJECT["version"], "Install the package again."
    assert f"\n## {PROJECT['version']}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == PROJECT["version"]


def imports_of_each_module():
    """Every import among our modules, also inside functions and those for type checkers alone."""
    files = {
        ".".join(path.relative_to((ROOT / folder).parent).with_suffix("").parts): path
        for folder in PARTS
        for path in (ROOT / folder).rglob("*.py")
    }

    def module_of(name):
        """For `package.module.function`, that is `package.module`."""
        found = [module for module in (name, f"{name}.__init__") if module in files]
        return found[0] if found else module_of(name.rpartition(".")[0])

    imports = {}
    for module, path in files.items():
        names = []
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                names += [f"{node.module}.{alias.name}" for alias in node.names]
        imports[module] = {module_of(name) for name in names if name.startswith("harmonic_")}
    return imports


def test_no_import_points_up_or_closes_a_circle():
    def layer(module):
        return LAYERS.index(".".join(module.split(".")[:2]))

    imports = imports_of_each_module()
    upwards = [
        (module, imported)
        for module in imports
        for imported in imports[module]
        if layer(imported) > layer(module)
    ]
    assert upwards == []
    TopologicalSorter(imports).prepare()  # raises a CycleError that lists the circle


def test_one_file_of_the_library_knows_of_the_other_packages():
    knowing = [
        path.name
        for path in (ROOT / "src").rglob("*.py")
        if re.search("toolkit|harmonic_study", path.read_text(encoding="utf-8"))
    ]
    assert knowing == ["extras.py"]


def test_the_light_install_is_this_version_with_some_of_its_dependencies():
    light = tomllib.loads((ROOT / "src/pyproject.toml").read_text())["project"]
    assert (light["name"], light["version"]) == (PROJECT["name"], PROJECT["version"] + "+light")
    assert light["requires-python"] == PROJECT["requires-python"]
    assert set(light["dependencies"]) < set(PROJECT["dependencies"])


def test_slurm_groups_fit_a_node_of_16_gb():
    profile = yaml.safe_load((ROOT / "workflow/profiles/slurm/config.yaml").read_text())
    jobs = profile["group-components"][profile["groups"]["solve"]]
    assert jobs * profile["set-resources"]["solve"]["mem_mb"] <= 15_000


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    package = shutil.copytree(
        ROOT / "src/harmonic_extension",
        tmp_path / "harmonic_extension",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    for blocked in package / "methods/__pycache__", tmp_path / "home":
        blocked.touch()  # a file where a folder is needed stops even root
    code = (
        "import numpy as np; from harmonic_extension.methods.volume import winners;"
        "print(winners(np.eye(2), np.zeros(2)), winners.stats.cache_path)"
    )
    environment = os.environ | dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(tmp_path / "home"))
    environment.pop("NUMBA_CACHE_DIR", None)
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True, capture_output=True
    )
    assert done.stdout == "[0 1] None\n" and "compiling" in done.stderr


def test_nothing_that_is_locked_slows_each_start_of_snakemake():
    """Where it is installed, jsonschema spends two seconds on importing this package."""
    assert "rfc3987" not in (ROOT / "envs/requirements.lock").read_text()

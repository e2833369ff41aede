"""What reruns a job, on a miniature of the three packages."""

import pytest

from harmonic_study.pipeline import code

FILES = {
    "script.py": "from harmonic_study.trials import run\nimport harmonic_toolkit.dates\nrun()\n",
    "harmonic_toolkit/dates.py": "MONTHS = 12\n",
    "harmonic_study/trials.py": "def run():\n    from harmonic_extension.methods import pim\n",
    "harmonic_study/figures.py": "WIDTH = 7\n",
    "harmonic_extension/methods/__init__.py": "",
    "harmonic_extension/methods/pim.py": "import harmonic_extension.solver\nMU = 1e4\n",
    "harmonic_extension/solver.py": "class Solver:\n    def solve(self):\n        return 'x'\n",
}
DOCUMENTED = '''"""A module."""
class Solver:  # a comment
    """A class."""

    def solve(self):
        """A method."""
        return ("x")
'''


@pytest.fixture
def digest(tmp_path, monkeypatch):
    monkeypatch.setattr(code, "PACKAGES", {name: tmp_path / name for name in code.PACKAGES})

    def of(edits):
        for name, text in (FILES | edits).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        code.code_digest.cache_clear()
        code._parse.cache_clear()
        return code.code_digest(tmp_path / "script.py")

    return of


def test_docstrings_comments_and_layout_do_not_count(digest):
    assert digest({"harmonic_extension/solver.py": DOCUMENTED}) == digest({})


def test_other_strings_count(digest):
    assert digest({"harmonic_extension/solver.py": DOCUMENTED.replace('"x"', '"y"')}) != digest({})


@pytest.mark.parametrize("name", FILES)
def test_imports_are_followed_through_the_packages(digest, name):
    is_imported = name != "harmonic_study/figures.py"
    assert (digest({name: FILES[name] + "EDITED = True\n"}) != digest({})) == is_imported

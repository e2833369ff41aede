"""The methods need neither the toolkit nor the packages that it and the study bring."""

import json
import subprocess
import sys

import pytest

ABSENT = "harmonic_toolkit harmonic_study pandas skimage PIL matplotlib snakemake"
METHODS = ["glm", "pim", "vcm", "lgc", "poisson"]
# Each expression that needs the toolkit, and what its error has to name.
NEEDS = {
    "HarmonicClassifier('auto').fit(X, y)": "auto",
    "HarmonicClassifier(search='approximate').fit(X, y)": "approximate",
    "HarmonicClassifier().fit(X, y).suggest(3)": "suggest",
    "extend(x, [0, 100], [0, 1], 'auto')": "auto",
    "extend(x, [0, 100], [0, 1], graph='voronoi')": "voronoi",
    "HarmonicInterpolator(x, [0, 100], [0, 1], 'pim').held_out_error()": "held_out_error",
    "harmonic_extension.inpaint": "inpaint",
    "harmonic_extension.GradientHistograms": "GradientHistograms",
    "__import__('harmonic_extension.cli')": "harmonic_extension.cli",
}
PROGRAM = f"""
import json, pickle, sys

class Absent:
    def find_spec(name, path=None, target=None):
        if name.partition(".")[0] in {ABSENT.split()}:
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, Absent)

import numpy as np
import harmonic_extension
from harmonic_extension import *

x = np.linspace(0, 1, 101)
X = np.append(x, x + 1.02)[:, None]
y = ["left"] + [None] * 200 + ["right"]
found = {{"extend": extend(x, [0, 100], [0, 1]).tolist()}}
for method in {METHODS}:
    model = pickle.loads(pickle.dumps(HarmonicClassifier(method).fit(X, y)))
    found[method] = model.predict([[0.305], [1.705]]).tolist()
for expression in {list(NEEDS)}:
    try:
        eval(expression)
    except ImportError as error:
        found[expression] = str(error)
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def found():
    return json.loads(subprocess.check_output([sys.executable, "-c", PROGRAM], text=True))


def test_extend_works_with_its_defaults(found):
    assert found["extend"] == pytest.approx([i / 100 for i in range(101)], abs=0.05)


@pytest.mark.parametrize("method", METHODS)
def test_the_classifier_works(found, method):
    assert found[method] == ["left", "right"]


@pytest.mark.parametrize("expression", NEEDS)
def test_a_name_that_needs_the_toolkit_says_what_to_install(found, expression):
    (line,) = found[expression].splitlines()
    assert NEEDS[expression] in line and "pip install ." in line

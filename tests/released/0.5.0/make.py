"""Run with release 0.5.0 on the path, to write this folder's pickle.

It holds the classifiers of 0.4.0 and the interpolators of 0.2.0, fitted anew, and a biharmonic one.
"""

import pickle
from pathlib import Path
from runpy import run_path

import numpy as np
from sklearn.base import clone

from harmonic_extension import HarmonicInterpolator

HERE = Path(__file__).parent

classifiers = pickle.loads((HERE / "../0.4.0/estimators.pkl").read_bytes())["classifiers"]
for case in classifiers.values():
    case["model"] = clone(case["model"]).fit(case["X"], case["y"])
    case["probabilities"] = case["model"].predict_proba(case["queries"])

interpolators = run_path(str(HERE / "../0.2.0/make.py"))["interpolators"]
plane = np.random.default_rng(0).random((206, 2))
model = HarmonicInterpolator(plane[6:], np.arange(20), plane[6:26, 0] ** 2, method="biharmonic")
interpolators["biharmonic"] = {"model": model, "queries": plane[:6], "values": model(plane[:6])}

stored = {"classifiers": classifiers, "interpolators": interpolators}
(HERE / "estimators.pkl").write_bytes(pickle.dumps(stored))

"""The two named readings of the paper, so that a run can tell when it is neither."""

import json
from collections.abc import Iterator

from harmonic_study.pipeline.config import Config, merged

LITERAL = {
    "stemming": True,
    "min_df": 6,
    "features": "raw",
    "graph": {
        "n_neighbors": 10,
        "search": "exact",
        "weights": "geodesic",
        "t_scale": 1,
        "self_loops": True,
        "density": False,
    },
    "pim": {"mu_scale": 10_000, "lowered_mu": False},
    "vcm": {"radius": 2},
    "lgc": {"sigma": 0.3, "alpha": 0.3, "distance": "geodesic", "pixel_scale": 1},
    "class_sizes": False,
    "decision": "argmax",
}
INFERRED = merged(LITERAL, {"stemming": False, "graph": {"t_scale": 0.25, "self_loops": False}})
READINGS = {"trials": ("literal", LITERAL), "inferred": ("inferred", INFERRED)}  # by table


def differences(setting: Config, reading: Config) -> Iterator[str]:
    """Each choice that is not the reading's, as a config would spell it."""
    for key, expected in reading.items():
        if isinstance(expected, dict):
            yield from (f"{key}.{choice}" for choice in differences(setting[key], expected))
        elif setting[key] != expected:
            yield f"{key}: {json.dumps(setting[key])}".replace('"', "")

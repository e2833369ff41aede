"""The files of results/published."""

from functools import cache

import pandas as pd

from docsite import ROOT
from harmonic_extension.core.files import read_json

_FOLDER = ROOT / "results/published"


@cache
def table(name: str) -> pd.DataFrame:
    # `class_sizes` holds the words "true" and "none", which are no flag and no blank.
    return pd.read_csv(_FOLDER / f"{name}.csv", dtype={"class_sizes": str})


def machine(manifest_name: str) -> str:
    """Where the tables of a manifest were computed, as words that can follow "computed on"."""
    manifest = read_json(_FOLDER / f"{manifest_name}.json")
    versions = manifest["versions"]
    kernels = "/".join(sorted({library["architecture"] for library in manifest["blas"]}))
    return (
        f"{manifest['machine']}, with Python {versions['python']}, NumPy {versions['numpy']}, "
        f"scikit-learn {versions['scikit-learn']} and OpenBLAS's {kernels} kernel"
    )

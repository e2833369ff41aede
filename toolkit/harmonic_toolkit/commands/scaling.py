"""Making points of a table whose columns have different units, for `extend`.

A distance between rows needs a rate of exchange between the columns, and the table does not give
one. So a few scalings are tried, and the one that best predicts hidden known values is kept.
"""

import re
import warnings
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.extension import HarmonicInterpolator, NotConnectedError
from harmonic_toolkit.heldout import HeldOutError, TooFewValuesError
from harmonic_toolkit.tables.angles import LATITUDE, LONGITUDE
from harmonic_toolkit.tables.features import Features

# Columns whose names begin with words of one family, as "x" and "y (m)" do, share a unit.
_FAMILIES = (
    {"x", "y", "z"},
    LONGITUDE | LATITUDE,
    {"east", "easting", "north", "northing"},
)
_SAME_UNIT = 100  # unless their ranges differ by more than this factor
# Up to three columns of numbers may be the coordinates of a shape, which scaling would distort.
# They are scaled only if that cuts the error to this share.
_CLEARLY_BETTER = 0.8
_CHANCE = 1.05  # equal variances are kept unless their error is larger by more than this factor
_FEWEST_KNOWN = 20  # with fewer, the choice would be left to chance
_TRIAL_ROWS = 1500  # the trials use at most this many known rows, and as many blank ones
_NEIGHBOR_COUNTS = (10, 20, 40)  # noisy values are better averaged over more neighbours
_LEAST_RELEVANCE = 1e-3  # no column is dropped, lest different rows become one point


@dataclass(frozen=True)
class Setup:
    """Points for the extension, the graph to put on them, and a note on how they were scaled."""

    X: Matrix
    graph: str
    n_neighbors: int
    note: str = ""
    tested: bool = False  # whether hidden values have borne the scaling out


def choose_setup(
    features: Features, known: Array, values: Array, given: Setup, metric: str, choose_graph: bool
) -> Setup:
    """The scaling, and the graph if `choose_graph`, that best predict the known `values`.

    `given` holds the unscaled columns and the user's graph. `known` lists the rows of `values`.
    """
    units = [] if sparse.issparse(given.X) else _units(features)
    if len(units) < 2:
        return replace(given, note="The coordinates were not scaled.")
    only_numbers = all(part.kind in ("number", "place") for part in features.parts)
    unscaled = replace(given, note="The columns were not scaled.")
    X = _standardised(features, units)
    standard = replace(given, X=X, note="The columns were scaled to variance 1.")
    untested = unscaled if only_numbers else standard
    if len(known) < _FEWEST_KNOWN:
        return untested

    trial = _Trial(len(X), known, values, metric)
    X = _by_relevance(X, units, trial)
    relevant = replace(given, X=X, note="Each column was scaled by its relevance.")
    scalings = [unscaled, standard, relevant]
    # The self-tuned graph suits points of any kind, so it compares the scalings evenly.
    results = [trial.run(replace(scaling, graph="self_tuned")) for scaling in scalings]
    if all(result is None or result.caveat for result in results):
        return untested
    errors = np.array([_error(result) for result in results])
    coordinates = sum(2 if part.kind == "place" else 1 for part in features.parts)
    may_be_shape = only_numbers and coordinates <= 3
    if may_be_shape and errors.min() >= _CLEARLY_BETTER * errors[0]:
        return replace(unscaled, tested=True)
    best = standard if errors[1] <= _CHANCE * errors.min() else scalings[errors.argmin()]

    if choose_graph:
        setups = [replace(best, graph="self_tuned", n_neighbors=k) for k in _NEIGHBOR_COUNTS]
        # The default graph is Voronoi where it can be. Categories would split it into pieces.
        if only_numbers or coordinates - sum(p.kind == "category" for p in features.parts) <= 2:
            setups.insert(0, best)
        best = min(setups, key=lambda setup: _error(trial.run(setup)))
    return replace(best, note=f"{best.note} That was chosen on hidden values.", tested=True)


class _Trial:
    """A sample of the rows, on which setups are compared with the same values hidden."""

    def __init__(self, n: int, known: Array, values: Array, metric: str) -> None:
        rng = np.random.default_rng(0)
        chosen = rng.permutation(len(known))[:_TRIAL_ROWS]
        blank = rng.permutation(np.delete(np.arange(n), known))
        in_proportion = int(np.ceil(len(blank) * len(chosen) / len(known)))
        self.known = known[chosen]
        self.values = values[chosen]
        self.rows = np.append(self.known, blank[: min(in_proportion, _TRIAL_ROWS)])
        self.metric = metric

    def run(self, setup: Setup) -> HeldOutError | None:
        """The error on hidden values, or None if the setup leaves some row without an answer."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # only the final setup's concern the user
            try:
                return HarmonicInterpolator(
                    setup.X[self.rows],
                    np.arange(len(self.known)),
                    self.values,
                    graph=setup.graph,
                    n_neighbors=setup.n_neighbors,
                    metric=self.metric,
                ).held_out_error()
            except (NotConnectedError, TooFewValuesError):
                return None


def _error(result: HeldOutError | None) -> float:
    return np.inf if result is None else float(result.error)


def _units(features: Features) -> list[Array]:
    """The columns of X in groups that are scaled together: a table's column, or a family."""
    columns = np.arange(features.X.shape[1])
    parts = list(features.parts)
    units = []
    for family in _FAMILIES:
        members = [p for p in parts if p.kind == "number" and _first_word(p.name) in family]
        together = np.array([part.columns.start for part in members], int)
        ranges = np.ptp(features.X[:, together], axis=0)
        if len(members) > 1 and ranges.max() <= _SAME_UNIT * ranges.min():
            units.append(together)
            parts = [part for part in parts if part not in members]
    return units + [columns[part.columns] for part in parts]


def _first_word(name: str) -> str:
    return re.split(r"[\W\d_]", name.strip().casefold())[0]


def _standardised(features: Features, units: list[Array]) -> Array:
    """Each unit at a mean variance of 1, except that categories stay as 0 and 1."""
    X = features.X.copy()
    numbers = {
        part.columns.start for part in features.parts if part.kind not in ("category", "text")
    }
    for unit in units:
        if unit[0] in numbers:
            block = X[:, unit] / np.abs(X[:, unit]).max()  # so that squares stay in range
            X[:, unit] = (block - block.mean(axis=0)) / np.sqrt(block.var(axis=0).mean())
    return X


def _by_relevance(standard: Array, units: list[Array], trial: _Trial) -> Array:
    """Each unit at a variance equal to its share in explaining the values, by random trees."""
    from sklearn.ensemble import ExtraTreesRegressor  # slow to import

    values = trial.values / (np.abs(trial.values).max() or 1)
    trees = ExtraTreesRegressor(n_estimators=50, min_samples_leaf=3, random_state=0)
    importances = trees.fit(standard[trial.known], values).feature_importances_
    X = standard.copy()
    for unit in units:
        relevance = max(importances[unit].sum(), _LEAST_RELEVANCE)
        X[:, unit] *= np.sqrt(relevance / X[:, unit].var(axis=0).sum())
    return X

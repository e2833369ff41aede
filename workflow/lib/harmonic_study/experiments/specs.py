"""What the job of each stage is given. Its folder is named by a digest of exactly this."""

from dataclasses import dataclass

from harmonic_extension.core.choices import Options
from harmonic_extension.graph.recipe import Recipe

# The peak memory of making each kind of inverse, in n x n matrices.
MATRICES_NEEDED = {"green": 1.6, "spreader": 2.2}


@dataclass(frozen=True)
class GraphSpec:
    """A search for neighbours. Here and below, `points`, `graph` and `factor` are stages' keys."""

    points: str
    n_neighbors: int
    search: str


@dataclass(frozen=True)
class FactorSpec:
    """An inverse that trials share: of `kind` "green" for K, or "spreader" for LGC's matrix."""

    points: str
    graph: str
    recipe: Recipe
    kind: str
    alpha: float  # only LGC's matrix depends on it


@dataclass(frozen=True)
class OwnMethod:
    """Where the code of a user's method is."""

    kind: str  # "function" or "estimator"
    module: str  # the path of a file, or a dotted name
    attribute: str

    @property
    def package(self) -> str:
        """The first part of a dotted name."""
        return self.module.split(".")[0]


@dataclass(frozen=True)
class TrialSpec:
    """One method on one graph, with labels drawn at random."""

    points: str
    graph: str
    recipe: Recipe
    factor: str | None
    dataset: str
    method: str
    options: Options
    class_sizes: bool  # whether the method is told the true sizes
    seed: int
    labels_per_class: tuple[int, ...]
    own: OwnMethod | None = None  # None if the method is one of the library's


@dataclass(frozen=True)
class LineSpec:
    """The paper's 1-D example."""

    seed: int
    options: Options
    interior_points: int
    t: float | None
    samples: int


@dataclass(frozen=True)
class ConvergenceSpec:
    """Errors against a known harmonic function on one manifold, for growing samples."""

    seed: int
    options: Options
    name: str
    manifold: str
    t_factor: float | None
    sizes: tuple[int, ...]
    samples: int


@dataclass(frozen=True)
class SuiteSpec:
    """`auto` and its rivals on one dataset."""

    points: str
    dataset: str
    half: str
    seed: int
    trials: int


@dataclass(frozen=True)
class ImageSpec:
    """The authors' image experiment on one picture. defaults/images.yaml explains each field."""

    picture: str
    seed: int
    size: int
    masks: int
    few: float
    many: float
    patch: int
    n_neighbors: int
    scale_rank: int


@dataclass(frozen=True)
class Reading:
    """What is solved with a matrix, under the name that its rows get."""

    title: str
    normalised: bool = False  # GLM with D^-1/2 K D^-1/2 in place of K
    pim: bool = False  # whether PIM runs too, without self-loops and with them


@dataclass(frozen=True)
class ReadingsSpec:
    """One matrix K + s I on one dataset, and the readings that share it."""

    points: str  # this and `graph` are keys of the plan
    graph: str
    dataset: str
    distance: str  # the dataset's "own", "cosine", or Euclidean on "unit_length" points
    recipe: Recipe
    shift: float  # s, as a share of the mean degree
    readings: tuple[Reading, ...]
    options: Options
    seed: int
    labels_per_class: tuple[int, ...]
    trials: int

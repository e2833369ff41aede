"""Running a user's function or estimator on our draws.

Each trial hands it new copies of the weights or points and of its parameters, and no hidden label.
"""

import inspect
import random
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from functools import cached_property
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.methods.problem import Domain, Extension, Method, Options
from harmonic_study.datasets.points import Points
from harmonic_study.experiments.artefacts import Files
from harmonic_study.experiments.draws import generator
from harmonic_study.experiments.specs import OwnMethod, TrialSpec
from harmonic_study.experiments.trials import Experiment


class OwnMethodError(RuntimeError):
    """A user's method failed, or gave something that cannot be scored."""


class OwnExperiment(Experiment):
    """An `Experiment` with the user's method that `spec.own` names."""

    def __init__(self, spec: TrialSpec, files: Files) -> None:
        assert spec.own
        self.own = spec.own
        self.files = files
        self.code: Any = None
        with self._blaming(f"The method {spec.method!r} could not be loaded"):
            self.code = _load(spec.own)
        solve = self._call_function if spec.own.kind == "function" else self._fit_estimator
        # A function under `@method` is written as ours are, and runs as they do.
        is_like_ours = isinstance(self.code, Method)
        method = (
            self.code
            if is_like_ours
            else Method(spec.method, solve=solve, defaults=dict(spec.options.own))
        )
        super().__init__(spec, files, method=method)

    def errors(self, per_class: int, trial: int) -> dict[str, float]:
        # A method that draws random numbers then gives the same in any batch.
        seed = int(generator(self.spec.seed, "own method", per_class, trial).integers(2**32))
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
        draw = f"trial {trial} with {per_class} label(s) per class on {self.spec.dataset}"
        with self._blaming(f"The method {self.spec.method!r} failed in {draw}"):
            return super().errors(per_class, trial)

    def extend(self, labelled: Array, g: Array) -> Extension:
        extension = super().extend(labelled.copy(), g.copy())
        scores = extension.values
        if scores.shape != (len(self.y), g.shape[1]):
            raise OwnMethodError(
                f"it returned the shape {scores.shape}, and not {len(self.y), g.shape[1]}, "
                "which is a row for each point and a column for each class"
            )
        if (faulty := (np.isnan(scores) | np.isposinf(scores)).any(axis=1)).any():
            raise OwnMethodError(
                f"it returned NaN or infinity in {faulty.sum()} row(s), first in {faulty.argmax()}"
            )
        return extension

    def _call_function(
        self, _: Domain, B: Array, g: Array, __: Options, /, **values: Any
    ) -> Extension:
        scores = self.code(self._new_weights(), B, g, **deepcopy(values))
        scores = np.asarray(scores.toarray() if sparse.issparse(scores) else scores, float)
        return Extension(scores, defined=np.ones(len(self.y), bool))

    def _fit_estimator(
        self, _: Domain, B: Array, g: Array, __: Options, /, **values: Any
    ) -> Extension:
        y = np.full(len(self.y), -1)
        y[B] = g.argmax(axis=1)
        model = self.code(**deepcopy(values))
        model.fit(self._points.copy(), y)
        has_classes = hasattr(model, "transduction_")
        classes = np.asarray(
            model.transduction_ if has_classes else model.predict(self._points.copy())
        )
        if classes.shape != y.shape:
            raise OwnMethodError(f"it gave classes of the shape {classes.shape}, and not {y.shape}")
        if (faulty := ~np.isin(classes, range(g.shape[1]))).any():
            raise OwnMethodError(
                f"it gave row {faulty.argmax()} the class {classes[faulty][0]}, which no label "
                "has. In y, -1 means no label"
            )
        return Extension(np.eye(g.shape[1])[classes.astype(int)], defined=np.ones(len(y), bool))

    @cached_property
    def _points(self) -> Matrix:
        return Points.load(self.files["points"]).X

    @cached_property
    def _new_weights(self) -> Callable[[], Matrix]:
        """Makes a copy of W. That of a dense W takes memory only where it is written to."""
        W, loops = self.domain.laplacian.links, self.domain.laplacian.nodes.loops
        del self.domain.laplacian
        if sparse.issparse(W):
            return sparse.csr_array(W + sparse.diags_array(loops)).copy
        np.fill_diagonal(W, loops)
        file, shape = TemporaryFile(), W.shape  # noqa: SIM115  (it lasts as long as the copies)
        W.tofile(file)
        return lambda: np.asarray(np.memmap(file, float, mode="c", shape=shape))

    @contextmanager
    def _blaming(self, opening: str) -> Iterator[None]:
        """Turn any failure into one sentence that points to the user's own line."""
        try:
            yield
        except (Exception, SystemExit) as error:
            is_ours = isinstance(error, OwnMethodError)
            cause = str(error) if is_ours else f"{type(error).__name__}: {error}"
            raise OwnMethodError(f"{opening}: {cause}{self._place_of(error)}") from error

    def _place_of(self, error: BaseException) -> str:
        """The last line of the method's file that the error passed, or else its first line."""
        code = self.code.solve if isinstance(self.code, Method) else self.code
        try:
            path = inspect.getfile(inspect.unwrap(code))
            lines, number = inspect.getsourcelines(code)
            text = lines[0]
        except (TypeError, OSError):  # it is not loaded yet, or has no source
            path, number, text = str(Path(self.own.module).expanduser().absolute()), 0, ""
        for frame in traceback.extract_tb(error.__traceback__):
            if frame.filename == path:
                number, text = frame.lineno or 0, frame.line or ""
        return f" ({Path(path).name}, line {number}: {text.strip()})" if number else ""


def _load(own: OwnMethod) -> Any:
    """The function or class. Its file may import the modules beside it."""
    if not own.module.endswith(".py"):
        sys.path.insert(0, str(Path.cwd()))
        return getattr(import_module(own.module), own.attribute)
    path = Path(own.module).expanduser().absolute()
    sys.path.insert(0, str(path.parent))
    spec = spec_from_file_location(path.stem, path)
    assert spec
    module = module_from_spec(spec)
    sys.modules.setdefault(path.stem, module)
    # From the source: Python takes stored bytecode for current if the size and the second agree.
    exec(compile(path.read_bytes(), path, "exec"), vars(module))
    return getattr(module, own.attribute)

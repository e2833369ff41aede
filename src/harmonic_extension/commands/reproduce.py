"""Running the packaged workflow in the current folder."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from harmonic_extension.core.project import PROJECT


def reproduce(arguments: Sequence[str]) -> NoReturn:
    # Snakemake finds its scheduler's solver and its own executable on the path.
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}"
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(PROJECT / "Snakefile")]
    os.execv(sys.executable, [*command, "--rerun-incomplete", *arguments])

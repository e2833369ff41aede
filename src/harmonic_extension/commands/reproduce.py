"""Running the packaged workflow in the current folder."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn


def snakefile() -> Path:
    """The copy that the wheel carries, or the checkout's own in an editable install."""
    package = Path(__file__).resolve().parents[1]
    packaged = package / "_project" / "Snakefile"
    return packaged if packaged.exists() else package.parents[1] / "Snakefile"


def reproduce(arguments: Sequence[str]) -> NoReturn:
    # Snakemake finds its scheduler's solver and its own executable on the path.
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}"
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(snakefile())]
    os.execv(sys.executable, [*command, "--rerun-incomplete", *arguments])

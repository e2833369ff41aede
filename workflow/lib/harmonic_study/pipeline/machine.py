"""What this machine has, and whether a run fits it."""

import os
import shlex
import shutil
import sys
from collections.abc import Iterable
from math import ceil
from pathlib import Path

from harmonic_extension.core.memory import available_bytes
from harmonic_study.datasets.sources import KNOWN_SIZES, Dataset
from harmonic_study.experiments.specs import MATRICES_NEEDED

INTERPRETER_BYTES = 0.6e9  # a job's memory beside its matrices
_CONTAINER_QUOTA = Path("/sys/fs/cgroup/cpu.max")


def cores() -> int:
    """Those that this process may use, within its container's quota."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        quota, period = map(int, _CONTAINER_QUOTA.read_text().split())
    except (OSError, ValueError):  # no container, or one without a limit
        return allowed or 1
    return min(allowed or 1, ceil(quota / period))


def name_interpreter_without_spaces() -> None:
    """Snakemake puts `sys.executable` into shell commands unquoted, so a path may not survive.

    If so, its folder goes first on the PATH, and its name alone stands for it.
    """
    path = sys.executable
    survives = " " not in path if os.name == "nt" else shlex.quote(path) == path
    if not survives:
        os.environ["PATH"] = os.pathsep.join([str(Path(path).parent), os.environ.get("PATH", "")])
        sys.executable = Path(path).name


def expected_points(dataset: Dataset) -> int:
    """How many a dataset will have; 0 if only reading it can tell."""
    if dataset.groups or dataset.imbalance:
        return 0
    rows = dataset.size or KNOWN_SIZES.get(dataset.source, 0)
    return round(dataset.fraction * rows) if dataset.fraction else min(dataset.sample or rows, rows)


def shortage(sizes: Iterable[int], folder: Path, counts_memory: bool = True) -> str:
    """A message if Green's matrices of these `sizes` do not fit this machine, and otherwise "".

    All of them lie on the disk of `folder`, while only one at a time need be in memory.
    """
    matrices = [8 * n * n for n in sizes]
    if not matrices:
        return ""
    disk, free_disk = sum(matrices), shutil.disk_usage(folder).free
    memory = INTERPRETER_BYTES + MATRICES_NEEDED["green"] * max(matrices)
    free_memory = available_bytes()
    if disk <= free_disk and (memory <= free_memory or not counts_memory):
        return ""
    return (
        f"This run needs at least {disk / 1e9:,.1f} GB of disk and {memory / 1e9:,.1f} GB of "
        f"memory, and {free_disk / 1e9:,.1f} GB and {free_memory / 1e9:,.1f} GB are free. "
        "Take fewer points, as with --config 'datasets={mnist: {size: 4000}}', or sparse weights. "
        "To try all the same, pass --config check_room=false."
    )

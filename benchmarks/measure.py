"""Time and peak memory, of a function or of a whole process tree."""

import contextlib
import multiprocessing
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
import psutil
from threadpoolctl import threadpool_info

from harmonic_extension.core.types import Array

Row = dict[str, Any]
# Yields, for each run, the work to time. What it does in between is set-up, and is not timed.
Runs = Callable[..., Iterator[Callable[[], Any]]]


def measure(runs: Runs, *arguments: Any) -> tuple[Row, list[Any]]:
    """Median time, peak memory and each run's result, in a process of its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, runs, arguments).result()


def _measure(runs: Runs, arguments: Sequence[Any]) -> tuple[Row, list[Any]]:
    seconds, results = [], []
    for work in runs(*arguments):
        start = time.perf_counter()
        results.append(work())
        seconds.append(time.perf_counter() - start)
    return {"seconds": np.median(seconds), "runs": len(seconds), "peak_gb": _peak_gb()}, results


def _peak_gb() -> float:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9
    # On Linux getrusage would count what the parent held before exec.
    with open("/proc/self/status") as status:  # noqa: PTH123
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) * 1024e-9


def measure_command(command: Sequence[str], **options: Any) -> Row:
    """Memory is the peak, sampled every two seconds, of all processes' proportional set sizes."""
    start, peak = time.perf_counter(), 0
    with psutil.Popen(command, **options) as process:
        status = None
        while status is None:
            with contextlib.suppress(psutil.Error):
                sizes = (p.memory_full_info() for p in [process, *process.children(recursive=True)])
                peak = max(peak, sum(getattr(size, "pss", size.rss) for size in sizes))
            with contextlib.suppress(psutil.TimeoutExpired):
                status = process.wait(2)
        if status:
            raise subprocess.CalledProcessError(status, command)
    return {"seconds": time.perf_counter() - start, "runs": 1, "peak_gb": peak / 1e9}


def blas_kernel() -> str:
    """The processor whose routines OpenBLAS runs. A dense inverse takes twice as long on some."""
    return "/".join(sorted({info.get("architecture", "") for info in threadpool_info()} - {""}))


def median_of(runs: Sequence[Row]) -> Row:
    medians = {key: np.median([run[key] for run in runs]) for key in ("seconds", "peak_gb")}
    return medians | {"runs": len(runs)}


def share_equal(left: Sequence[Array], right: Sequence[Array]) -> float:
    return float(np.mean([np.mean(a == b) for a, b in zip(left, right, strict=True)]))

"""Running kernels that release the GIL on several cores.

Work is cut into blocks whose size ignores the core count, so results do not depend on it.
Plain threads, unlike numba's own pools, are safe under both fork and concurrent callers.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from math import ceil
from threading import RLock
from typing import TypeVar

from joblib import cpu_count
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")
_blas_lock = RLock()


def thread_count() -> int:
    """OMP_NUM_THREADS, which job runners such as joblib set, or else every core."""
    requested = os.environ.get("OMP_NUM_THREADS", "")
    if not requested.isdigit():
        return _cores()
    return min(max(int(requested), 1), _cores())


def threaded(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """[function(item) for item in items], shared among the threads."""
    work = list(items)
    threads = thread_count()
    if threads == 1 or len(work) < 2:
        return [function(item) for item in work]
    return list(_pool(os.getpid(), threads).map(function, work))


def blocks(n: int, size: int) -> list[slice]:
    """range(n) in consecutive slices of `size`, of which the last may be shorter."""
    return [slice(start, min(start + size, n)) for start in range(0, n, size)]


def even_blocks(n: int, size: int) -> list[slice]:
    """Equal blocks of at most `size`, a power of two of them, to keep all threads busy."""
    count = 1
    while count * size < n:
        count *= 2
    return blocks(n, max(ceil(n / count), 1))


@contextmanager
def serial_blas() -> Iterator[None]:
    """Keep BLAS on one thread: its idle workers spin, and would starve ours.

    Callers take turns, or one would take another's limit for the original, and restore that.
    """
    with _blas_lock, _controller().limit(limits=1, user_api="blas"):
        yield


def _after_fork() -> None:
    """A child has only the thread that forked it. GNU OpenMP would wait for ever for the others."""
    _blas_lock.release()
    ThreadpoolController().select(prefix="libgomp").limit(limits=1)


if hasattr(os, "register_at_fork"):  # Windows has no fork
    os.register_at_fork(
        before=_blas_lock.acquire, after_in_parent=_blas_lock.release, after_in_child=_after_fork
    )


@cache
def _cores() -> int:
    return cpu_count()


@cache
def _pool(process: int, threads: int) -> ThreadPoolExecutor:
    # Keyed by process, because a forked child inherits the pool without its threads.
    return ThreadPoolExecutor(threads)


@cache
def _controller() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (loads scipy's BLAS, so that the controller finds it)

    return ThreadpoolController()

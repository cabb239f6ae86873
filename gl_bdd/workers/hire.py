"""Choose where chunks run."""

from typing import Any

from gl_bdd.base.shortage import means_no_memory
from gl_bdd.errors import InputError
from gl_bdd.workers.pool import Threads, Workers


def hired(jobs: int, scheduler: str | None, seconds: float | None = None) -> Workers[Any]:
    """A cluster is given at most `seconds` to offer a worker."""
    if scheduler is None:
        return Threads(jobs)
    try:
        from gl_bdd.workers.cluster import Cluster
    except ImportError as error:
        if means_no_memory(error):
            raise MemoryError from None
        raise InputError(
            "Dask is not installed; `pip install distributed` or the extra [cluster] brings it",
            "scheduler",
        ) from None
    return Cluster(scheduler, seconds)

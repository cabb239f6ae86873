"""How much memory a back end may take."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from gl_bdd.errors import DiagramTooLargeError

_ASSUMED_MEMORY = 8 * 2**30
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
LEAST_ALLOWANCE = 2**23


def memory_allowance() -> int:
    """Return half of the tightest limit, in bytes; the rest is for Python and the results."""
    return max(min(_limits(), default=_ASSUMED_MEMORY) // 2, LEAST_ALLOWANCE)


def out_of_memory(allowed: int) -> DiagramTooLargeError:
    return DiagramTooLargeError(f"the diagram does not fit in {allowed // 2**20} MB")


def _limits() -> Iterator[int]:
    if sys.platform == "win32":
        return
    import resource

    page = os.sysconf("SC_PAGE_SIZE")
    yield page * os.sysconf("SC_PHYS_PAGES")
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # no container, or its limit is "max"
            yield int(Path(path).read_text())
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        with suppress(OSError):
            address_space -= page * int(Path("/proc/self/statm").read_text().split()[0])
        yield address_space

"""Compile kernels with numba.

numba notices a change only in a cached kernel's own file, so kernels call none in another file.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, to code that lets other threads run."""
    try:
        compiled: Function = numba.njit(function, nogil=True, cache=True, error_model="numpy")
    except RuntimeError:  # there is no folder that the cache can be written to
        compiled = numba.njit(function, nogil=True, error_model="numpy")
    return compiled

"""The compiled loops. They count and add up; what a count means is decided outside them.

Each fills one slice of its outputs and releases the GIL, so callers run them on threads.
`benchmarks/tricks.py` times every trick here against the plain way.
"""

import os
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
import platformdirs

U: Any = np.uint64  # unsigned indices spare Numba its check for negative ones


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use, keeping the machine code in the user's cache, not the installation."""
    config: Any = numba.config
    shared = config.CACHE_DIR
    config.CACHE_DIR = shared or os.fspath(platformdirs.user_cache_path("projavg"))
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    finally:
        config.CACHE_DIR = shared

"""Numba compiles the kernel. Without it, the same code runs as plain Python, and far slower."""

from collections.abc import Callable
from typing import Any, TypeVar

try:
    import numba
except ImportError:  # it has no release yet for this Python, or for this NumPy
    numba = None  # type: ignore[assignment]

Function = TypeVar("Function", bound=Callable[..., Any])

IS_COMPILED = numba is not None

# The kernel allocates nothing, so it needs no counts of references, which would double its time.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


def _compiled(function: Function, **options: Any) -> Function:
    if numba is None:
        return function
    return numba.njit(**_OPTIONS, **options)(function)


def compiled(function: Function) -> Function:
    return _compiled(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """What nearly every event calls is copied into its callers."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


def entry_point(function: Function) -> Function:
    """Python calls this one, and its machine code is kept on disk if there is a place for it."""
    try:
        return _compiled(function, cache=True)
    except RuntimeError:
        return _compiled(function)

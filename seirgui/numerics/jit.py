"""The decorators that compile this package's functions with numba.

@compiled      Python calls it. Each must be called with one set of argument types only.
@allocating    only compiled code calls it, and it makes arrays
@inner         only compiled code calls it, and it makes none
@inlined       an inner function that is small or very hot
"""

import contextlib
import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from llvmlite import binding as llvm
from numba.core import event
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.runtime import rtsys
from numpy.typing import NDArray

from seirgui.numerics.cache import FROZEN, Locator

Floats = NDArray[np.float64]
Flag = NDArray[np.bool_]  # one element, which another thread sets to cancel the work
_Function = TypeVar("_Function", bound=Callable[..., Any])

if FROZEN:  # the shipped code has to run on every processor
    numba.config.CPU_NAME, numba.config.CPU_FEATURES = "generic", ""

_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}
_ENTRY_POINTS: list[Any] = []


def inner(function: _Function) -> _Function:
    """Compile a function that only compiled code calls, and that allocates nothing.

    It counts no references, so passing it an array costs no atomic operation.
    """
    return cast(_Function, numba.njit(function, no_cpython_wrapper=True, _nrt=False, **_OPTIONS))


def inlined(function: _Function) -> _Function:
    """Compile an `inner` function into each of its callers, which saves passing its arrays."""
    return cast(
        _Function,
        numba.njit(function, no_cpython_wrapper=True, _nrt=False, forceinline=True, **_OPTIONS),
    )


def allocating(function: _Function) -> _Function:
    """Compile a function that only compiled code calls, and that makes arrays."""
    return cast(_Function, numba.njit(function, no_cpython_wrapper=True, **_OPTIONS))


def compiled(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    dispatcher = numba.njit(function, nogil=True, **_OPTIONS)
    usual = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{Locator.__module__}.{Locator.__name__}"
    try:
        dispatcher._cache = _OptionalCache(function)
    finally:  # a script's own numba functions keep numba's own cache
        numba.config.CACHE_LOCATOR_CLASSES = usual
    _ENTRY_POINTS.append(dispatcher)
    return cast(_Function, dispatcher)


def records(rows: Sequence[NamedTuple]) -> Floats:
    """Pack named tuples of numbers into an array, whose rows compiled code reads by name."""
    return np.array(rows, _record_type(rows[0]._fields))


@functools.cache
def _record_type(fields: tuple[str, ...]) -> np.dtype[Any]:
    return np.dtype([(name, np.float64) for name in fields], align=True)


def cache_misses() -> list[str]:
    """Return the names of the functions that this process had to compile."""
    return [each.__name__ for each in _ENTRY_POINTS if each.stats.cache_misses]


def is_compiling() -> bool:
    """Tell whether any thread is compiling, as opposed to loading from the cache."""
    return _COMPILER.depth > 0


class _CompileWatcher(event.Listener):  # type: ignore[misc]
    """Counts the compilations that are under way."""

    depth = 0

    def on_start(self, _: object) -> None:
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth -= 1


_COMPILER = _CompileWatcher()
event.register("numba:compile", _COMPILER)


class _LazyBitcode(CompileResultCacheImpl):  # type: ignore[misc]
    """Loads a function's machine code, and then keeps its LLVM bitcode only as bytes.

    Only compiling a caller needs the bitcode again. Parsed, that of the whole solver takes 40 MB.
    """

    def rebuild(self, context: object, payload: tuple[Any, ...]) -> object:
        function = super().rebuild(context, payload)
        _, _, (_, bitcode) = payload[0]
        function.library._get_module_for_linking().close()
        function.library._get_module_for_linking = functools.partial(llvm.parse_bitcode, bitcode)
        return function


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """A disk cache whose failure (a full disk, a damaged file) costs a compile, not an error."""

    _impl_class = _LazyBitcode

    def _index_key(self, *arguments: object) -> object:
        signature, machine, code = super()._index_key(*arguments)
        # On macOS `machine` names the running release, so a shipped cache would miss on any other.
        return signature, None if FROZEN else machine, code

    def load_overload(self, signature: object, context: object) -> object:
        # numba would first import all that a compile needs, which takes half a second.
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: object) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(*arguments)

"""Compiles and caches kernels faster than numba's public interface can, by using its internals.

Any release of numba may change those. `dispatchers.py` calls `self_test` first, and falls back to
`public_numba.py` if it fails.
"""

import contextlib
import hashlib
import pickle
import uuid
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numba
from numba.core import caching, codegen, compiler, serialize
from numba.core.runtime import rtsys

from bbcmode_engine.compiling import public_numba
from bbcmode_engine.compiling.cache_folder import cache_folder, short_hash

# Without numba's runtime (NRT) there is no reference counting around each call.
_OPTIONS = public_numba.OPTIONS | {"_nrt": False, "no_cfunc_wrapper": True}
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class _KernelCache(caching.NullCache):  # type: ignore[misc]
    """Stores each compilation of a kernel in a file of its own, named for what went into it.

    numba's own cache numbers its files and writes their index first. If the disc then fills, or
    another process writes too, the index names a file that holds something else. It also prepares
    to compile before it loads anything, which imports most of numba, and scipy.
    """

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._folder = folder

    def _path(self, signature: Any, code_generator: Any) -> Path:
        processor = code_generator.magic_tuple()
        return self._folder / f"{short_hash((self._name, signature, processor))}.nbc"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the stored compilation, or None if it is missing or damaged."""
        rtsys.initialize(context)
        try:
            content = self._path(signature, context.codegen()).read_bytes()
        except OSError:
            return None
        checksum, pickled = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if hashlib.sha256(pickled).digest() != checksum:
            return None
        return compiler.CompileResult._rebuild(context, *pickle.loads(pickled))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store a compilation, under another name at first so that nobody reads half of it."""
        if compiled.library.has_dynamic_globals:  # It holds addresses that only this process has.
            return
        pickled = serialize.dumps(compiled._reduce())
        self._folder.mkdir(parents=True, exist_ok=True)
        unfinished = self._folder / f"{uuid.uuid4().hex[:16]}.tmp"
        try:
            unfinished.write_bytes(hashlib.sha256(pickled).digest() + pickled)
            unfinished.replace(self._path(signature, compiled.codegen))
        finally:
            unfinished.unlink(missing_ok=True)


class _CalleeLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """LLVM code that is only linked into its callers.

    They optimise it and generate its machine code, so it skips both of those steps.
    """

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        if self._finalized:
            # numba next stores an environment at the code's address, and this code has none.
            return SimpleNamespace(set_env=lambda *_: None)
        return self._codegen


class _RareCalleeLibrary(_CalleeLibrary):
    """LLVM code for a seldom-called kernel. It is optimised for size, and is never inlined."""

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not (function.is_declaration or "alwaysinline" in function.attributes):
                for attribute in "noinline", "minsize", "optsize":
                    function.attributes.add(attribute)
        super().add_ir_module(module)


class _CalleeCompiler(compiler.Compiler):  # type: ignore[misc]
    """numba's pipeline, compiling into a `_CalleeLibrary`."""

    library_class = _CalleeLibrary

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        code_generator = self.state.targetctx.codegen()
        self.state.library = self.library_class(code_generator, function.__qualname__)
        return super().compile_extra(function)


class _RareCalleeCompiler(_CalleeCompiler):
    """numba's pipeline, compiling into a `_RareCalleeLibrary`."""

    library_class = _RareCalleeLibrary


def entry_dispatcher(function: Callable[..., Any]) -> Any:
    """Return a numba dispatcher that Python can call, and that is cached if it can be."""
    dispatcher = numba.njit(**_OPTIONS, forceinline=False)(function)
    if not isinstance(dispatcher._cache, caching.NullCache):
        raise TypeError("A dispatcher's cache is not where it was expected.")
    if folder := cache_folder():
        dispatcher._cache = _KernelCache(function, folder)
    return dispatcher


def callee_dispatcher(function: Callable[..., Any], is_inlined: bool, is_rare: bool) -> Any:
    """Return a numba dispatcher that only other kernels can call. It is cached as part of them."""
    dispatcher = numba.njit(
        **_OPTIONS,
        forceinline=is_inlined,  # If this is left out, the callee inherits its caller's setting.
        no_cpython_wrapper=True,
        pipeline_class=_RareCalleeCompiler if is_rare else _CalleeCompiler,
    )(function)
    get_call_template = dispatcher.get_call_template

    def ignore_literal_values(types: Any, keywords: Any) -> Any:
        # Otherwise numba compiles the callee again for each constant and each width of integer.
        return get_call_template(tuple(map(_general_type, types)), keywords)

    dispatcher.get_call_template = ignore_literal_values
    return dispatcher


def _general_type(argument: Any) -> Any:
    """Return the type for which to compile an argument: no constant, and no narrow integer."""
    argument = numba.types.unliteral(argument)
    if isinstance(argument, numba.types.IntEnumMember):
        return numba.int64
    if isinstance(argument, numba.types.Integer) and argument.bitwidth <= 16:
        return numba.int64
    return argument


def self_test() -> None:
    """Run a tiny kernel through all of the above. Raise an exception if any part does not work."""
    double = callee_dispatcher(lambda x: 2 * x, is_inlined=False, is_rare=True)

    def double_and_add_one(x: int) -> Any:
        return double(x) + 1

    dispatcher = entry_dispatcher(double_and_add_one)
    with contextlib.suppress(OSError):  # A full disc is not numba's fault.
        dispatcher.compile((numba.int64,))
    if dispatcher(20) != 41:
        raise ArithmeticError("A compiled kernel gave a wrong answer.")

"""Keeps compiled kernels on disc, and never gives back a stale one."""

import contextlib
import functools
import hashlib
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numba
from numba.core import caching, codegen, compiler, event
from numba.core.runtime import rtsys

_KEPT_SECONDS = 3600  # Another version's files may still be in use, where a folder is shared.
being_compiled: list[object] = []


class _Watcher(event.Listener):  # type: ignore[misc]
    def on_start(self, started: object) -> None:
        being_compiled.append(started)
        # BASIC's record begins with the machine's, and is passed to the machine's kernels.
        warnings.filterwarnings("ignore", "Record", numba.NumbaExperimentalFeatureWarning)

    def on_end(self, _: object) -> None:
        being_compiled.pop()


event.register("numba:compile", _Watcher())


@functools.cache
def _engine_fingerprint() -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()


def _digest(key: object) -> str:
    return hashlib.sha256(repr(key).encode()).hexdigest()[:20]


class _Files(caching.IndexDataCacheFile):  # type: ignore[misc]
    """One file for each compilation, named for all that went into it, and never half written.

    numba's own are numbered, and its index is written first. If the disc then fills, or another
    process writes too, the index names a file that holds something else.
    """

    def __init__(self, folder: str, kernel: str) -> None:
        super().__init__(folder, kernel, None)
        self._folder, self._kernel = Path(folder), kernel
        self._stem = f"{kernel}.{_engine_fingerprint()[:20]}"

    def load(self, key: Any) -> Any:
        return self._load_data(f"{self._stem}.{_digest(key)}.nbc")

    def save(self, key: Any, data: Any) -> None:
        for path in self._folder.glob(f"{self._kernel}.*"):
            is_old = path.stat().st_mtime < time.time() - _KEPT_SECONDS
            if is_old and not path.name.startswith(self._stem):
                path.unlink()
        self._save_data(f"{self._stem}.{_digest(key)}.nbc", data)


class EngineCache(caching.FunctionCache):  # type: ignore[misc]
    """Expires when any of the engine changes.

    numba's own cache watches only the kernel's file, though callees are compiled into it.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Files(self.cache_path, f"{function.__module__}.{function.__name__}")

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own first gets ready to compile, which imports all that it knows and scipy too.
        try:
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # A damaged pickle can raise anything. Compiling again mends it.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):  # A full disc should cost time, not the run.
            super().save_overload(signature, compiled)


class _Part(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Code to be linked into its callers, which optimise it and make its machine code anyway."""

    is_rare = False

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions if self.is_rare else ():
            if not (function.is_declaration or "alwaysinline" in function.attributes):
                for attribute in "noinline", "minsize", "optsize":
                    function.attributes.add(attribute)
        super().add_ir_module(module)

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
        is_done = self._finalized  # It has no address at which to note an environment.
        return SimpleNamespace(set_env=lambda *_: None) if is_done else self._codegen


class _PartCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _Part(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.is_rare = getattr(function, "is_rare", False)
        return super().compile_extra(function)


def for_python(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    dispatcher = numba.njit(**options | {"forceinline": False}, no_cfunc_wrapper=True)(function)
    with contextlib.suppress(RuntimeError):  # Nowhere is writable, so each process compiles.
        dispatcher._cache = EngineCache(function)
    return dispatcher


def for_kernels(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """It is kept only as a part of its callers, and needs none of the code that Python calls."""
    options = options | {"pipeline_class": _PartCompiler}
    dispatcher = numba.njit(**options, no_cfunc_wrapper=True, no_cpython_wrapper=True)(function)
    resolve = dispatcher.get_call_template
    # Otherwise numba compiles it again for each constant that it is given.
    dispatcher.get_call_template = lambda given, named: resolve(
        tuple(map(numba.types.unliteral, given)), named
    )
    return dispatcher

"""Kernels are cached and never stale, with numba's private classes and without them."""

import os
import shutil
from pathlib import Path

import pytest

import bbcmode
import bbcmode_engine
from bbcmode_engine.compiling import cache_folder, dispatchers, private_numba, public_numba
from bbcmode_engine.jit import is_compiling, kernel

CALLEE = "from bbcmode_engine.jit import kernel\n@kernel\ndef callee(): return {}\n"
CALLER = (
    "from bbcmode_engine.jit import kernel\nfrom bbcmode_engine.callee import callee\n"
    "@kernel\ndef caller(): return callee()\n"
    "@kernel\ndef second_caller(): return callee()\n"
)
IMPORT = "from bbcmode_engine.caller import *; "
# Prints the kernel's answer, and 1 if it came from the cache.
CALL = "print(caller(), len(caller.compiled.stats.cache_hits)); "
REMOVE_PRIVATE_CLASS = "import numba.core.codegen; del numba.core.codegen.JITCodeLibrary; "
# There is room for a few bytes, such as an index, but not for a kernel's code.
FILL_DISC = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)); "

on_both_backends = pytest.mark.parametrize(
    "setup",
    [
        pytest.param("", id="private"),
        pytest.param(REMOVE_PRIVATE_CLASS, id="public", marks=pytest.mark.slow),
    ],
)


@pytest.fixture
def engine(folder, monkeypatch):
    """A copy of the engine that Python imports first, in which one kernel calls another file's."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    copy = folder / "bbcmode_engine"
    source = Path(bbcmode_engine.__file__).parent
    shutil.copytree(source, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "caller.py").write_text(CALLER)
    (copy / "callee.py").write_text(CALLEE.format(1))
    return copy


@pytest.mark.parametrize("setup", ["", REMOVE_PRIVATE_CLASS], ids=["private", "public"])
def test_the_cache_is_used_until_a_kernel_in_another_file_changes(engine, python, setup):
    assert python("-c", setup + IMPORT + CALL) == (0, "1 0\n", "")
    assert python("-c", setup + IMPORT + CALL) == (0, "1 1\n", "")
    (engine / "callee.py").write_text(CALLEE.format(22))
    assert python("-c", setup + IMPORT + CALL) == (0, "22 0\n", "")


@on_both_backends
def test_an_edit_between_import_and_first_call_does_not_cache_old_code(engine, python, setup):
    edit = f"open('bbcmode_engine/callee.py', 'w').write({CALLEE.format(22)!r}); "
    assert python("-c", setup + IMPORT + edit + CALL) == (0, "1 0\n", "")
    assert python("-c", setup + IMPORT + CALL).out == "22 0\n"


def test_an_edit_that_is_imported_and_then_undone_is_not_cached(engine, python):
    def edit(value):
        return f"open('bbcmode_engine/callee.py', 'w').write({CALLEE.format(value)!r}); "

    script = "import bbcmode_engine; " + edit(22) + IMPORT + edit(1) + CALL
    assert python("-c", script).out == "22 0\n"
    assert python("-c", IMPORT + CALL).out == "1 0\n"


@on_both_backends
def test_a_full_disc_is_reported_once_and_spoils_nothing(engine, python, setup):
    outcome = python("-c", setup + FILL_DISC + IMPORT + CALL + "print(second_caller())")
    assert outcome.out == "1 0\n1\n"
    assert len(outcome.err.splitlines()) == 1
    assert "NUMBA_CACHE_DIR" in outcome.err
    assert not list(engine.rglob("*.tmp"))
    assert python("-c", setup + IMPORT + CALL).out == "1 0\n"


@on_both_backends
def test_kernels_run_with_nowhere_to_cache_and_say_so_once(engine, python, setup):
    # A file where a folder is needed stops even root, which permissions would not.
    blocked = engine / "__pycache__"
    blocked.touch()
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    outcome = python("-c", setup + IMPORT + CALL + "print(second_caller())", **nowhere)
    assert outcome.out == "1 0\n1\n"
    assert len(outcome.err.splitlines()) == 1
    assert "NUMBA_CACHE_DIR" in outcome.err


def test_a_damaged_cache_file_is_replaced_and_names_are_short(engine, python):
    python("-c", IMPORT + CALL)
    files = list(engine.rglob("*.nbc"))
    assert files
    for path in files:
        assert len(str(path.relative_to(engine))) <= 60
        content = path.read_bytes()
        path.write_bytes(content[:-100] + bytes(100))
    assert python("-c", IMPORT + CALL) == (0, "1 0\n", "")
    assert python("-c", IMPORT + CALL) == (0, "1 1\n", "")


def test_the_users_cache_is_used_when_the_installation_is_read_only(folder, monkeypatch):
    (folder / "read-only").touch()
    monkeypatch.setattr(cache_folder, "ENGINE_FOLDER", folder / "read-only")
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder / "user"))
    assert cache_folder._writable_folder("read-only").is_relative_to(folder / "user")


def test_other_versions_are_removed_only_after_an_hour(folder, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(folder))
    old, recent = (cache_folder._writable_folder(name) for name in ("old", "recent"))
    for path, minutes in (old, 61), (recent, 59):
        then = path.stat().st_mtime - 60 * minutes
        os.utime(path, (then, then))
    new = cache_folder._writable_folder("new")
    assert new.is_relative_to(folder)
    assert sorted(new.parent.iterdir()) == [new, recent]


def test_the_installed_numba_has_the_private_classes_that_we_expect():
    """If this fails, bbcmode still works, but slowly: adapt private_numba.py to the new numba."""
    private_numba.self_test()
    assert dispatchers.backend() is private_numba


def test_private_classes_that_fail_only_when_used_also_lead_to_the_fallback(monkeypatch):
    monkeypatch.setattr(private_numba, "cache_folder", lambda: None)
    monkeypatch.setattr(private_numba._CalleeLibrary, "_finalize_final_module", None)
    assert dispatchers.backend.__wrapped__() is public_numba


def test_is_compiling_is_true_only_meanwhile(monkeypatch):
    monkeypatch.setattr(private_numba, "cache_folder", lambda: None)
    seen = []
    monkeypatch.setattr("warnings.filterwarnings", lambda *_, **__: seen.append(is_compiling()))
    assert kernel(lambda x: x + 1)(1) == 2
    assert True in seen
    assert is_compiling() is False


@pytest.mark.slow
@pytest.mark.parametrize("call", ["'london', level=2", "'basic', program='koch'"])
def test_the_public_interface_gives_the_same_hash(call, python):
    script = f"import bbcmode; print(bbcmode.run({call}).hash); "
    fallback = "from bbcmode_engine import jit; assert 'public' in jit._backend().__name__"
    outcome = python("-c", REMOVE_PRIVATE_CLASS + script + fallback)
    assert outcome == (0, python("-c", script).out, "")


@pytest.mark.parametrize(
    "options",
    [{"scene": "london"}, {"choice": "random", "model": "inner-outer"}, {"scene": "landuse"}],
)
def test_the_interpreted_path_gives_the_compiled_hash(options, python):
    script = f"import bbcmode; print(bbcmode.run(level=1, **{options}).hash)"
    outcome = python("-W", "error", "-c", script, NUMBA_DISABLE_JIT="1")
    assert outcome.out.strip() == bbcmode.run(level=1, **options).hash, outcome.err

import shutil
from pathlib import Path

import pytest

import bbcmode
import bbcmode_engine

CALLER = (
    "from bbcmode_engine.beeb.rnd import *; from bbcmode_engine.beeb.real import *; "
    "print(add(1.0, 2.0))"
)


@pytest.fixture
def copy(folder, monkeypatch):
    """A copy of the engine in the current folder, which Python imports first."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    ignored = shutil.ignore_patterns("__pycache__")
    return Path(
        shutil.copytree(
            Path(bbcmode_engine.__file__).parent, folder / "bbcmode_engine", ignore=ignored
        )
    )


def test_the_cache_is_used_and_expires_when_a_kernel_in_another_file_changes(copy, python):
    callee = "from bbcmode_engine.jit import kernel\n@kernel\ndef callee(): return {}\n"
    (copy / "caller.py").write_text(
        "from bbcmode_engine.jit import kernel\nfrom bbcmode_engine.callee import callee\n"
        "@kernel\ndef caller(): return callee()\n"
    )
    script = (
        "from bbcmode_engine.caller import caller; "
        "print(caller(), len(caller.compiled.stats.cache_hits))"
    )
    (copy / "callee.py").write_text(callee.format(1))
    assert python("-c", script).out == "1 0\n"
    assert python("-c", script).out == "1 1\n"
    (copy / "callee.py").write_text(callee.format(22))
    assert python("-c", script).out == "22 0\n"

    # A disc with room for a few bytes more, such as an index, but not for the code.
    (copy / "callee.py").write_text(callee.format(333))
    is_full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)); "
    assert python("-c", is_full + script).out == "333 0\n"
    assert python("-c", script).out == "333 0\n"
    (copy / "callee.py").write_text(callee.format(22))

    for cached in copy.glob("__pycache__/*.nb?"):
        cached.write_bytes(b"damaged")
    assert python("-c", script).out == "22 0\n"
    assert python("-c", script).out == "22 1\n"


def test_kernels_run_with_nowhere_to_cache(copy, python):
    # A file where a folder is needed stops even root, which permissions would not.
    blocked = copy / "beeb" / "__pycache__"
    blocked.touch()
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    assert python("-c", CALLER, **nowhere) == (0, "3.0\n", "")
    assert not list(copy.rglob("*.nb?"))


@pytest.mark.parametrize(
    "options",
    [{"scene": "london"}, {"choice": "random", "model": "inner-outer"}, {"scene": "landuse"}],
)
def test_the_interpreted_path_gives_the_compiled_hash(options, python):
    script = f"import bbcmode; print(bbcmode.run(level=1, **{options}).hash)"
    outcome = python("-W", "error", "-c", script, NUMBA_DISABLE_JIT="1")
    assert outcome.out.strip() == bbcmode.run(level=1, **options).hash, outcome.err

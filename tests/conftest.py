"""Fixtures that run bbcmode's commands and other processes in an empty folder."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from bbcmode import cli

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
DISPLAY_SETTINGS = "DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def assert_refused(self, status, *words):
        assert self.status == status, self
        assert self.out == ""
        assert 1 <= len(self.err.splitlines()) <= 2, self.err
        for word in words:
            assert word in self.err


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty current folder, on a machine with no display."""
    monkeypatch.chdir(tmp_path)
    for name in DISPLAY_SETTINGS:
        monkeypatch.delenv(name, raising=False)
    return tmp_path


@pytest.fixture
def command(folder, monkeypatch, capsys):
    """Runs a command line in this process."""
    monkeypatch.setattr(cli.common, "announce_compiling", lambda: None)
    monkeypatch.setattr(cli, "_abandon_threads", lambda status: None)  # It would end pytest.

    def run(line, *more):
        monkeypatch.setattr(sys, "argv", ["bbcmode", *line.split(), *map(str, more)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def python(folder):
    """Runs another Python process."""

    def run(*arguments, **environment):
        done = subprocess.run(
            [sys.executable, *arguments],
            env={**os.environ, **environment},
            capture_output=True,
            text=True,
            timeout=200,
        )
        return Outcome(done.returncode, done.stdout, done.stderr)

    return run


@pytest.fixture
def public_data():
    """The folder of source tables, which are not ours to ship."""
    data = Path(os.environ.get("BBCMODE_DATA", ROOT.parent / "shared" / "data"))
    if not data.is_dir():
        pytest.skip("the source tables are absent; BBCMODE_DATA names their folder")
    return data

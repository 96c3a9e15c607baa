import os
import re
import signal
import sys

import pytest


def test_a_pipe_gets_the_last_screen_once(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    monkeypatch.setenv("LINES", "20")
    out = command("run london --terminal").out
    plain = re.sub(r"\x1b\[[\d;]*m", "", out).splitlines()
    assert "\x1b" not in "".join(plain)
    assert plain[:16] == ["▀" * 40] * 16
    assert len(plain) <= 19
    assert max(map(len, plain)) <= 60


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("ending", ["q", signal.SIGINT, signal.SIGTERM])
def test_the_terminal_is_restored(ending):
    import subprocess
    import termios

    ours, theirs = os.openpty()
    settings = termios.tcgetattr(theirs)
    words = [sys.executable, "-m", "bbcmode", "--terminal", "--speed", "1"]
    with subprocess.Popen(words, stdin=theirs, stdout=theirs, stderr=theirs) as process:
        output = b""
        while b"triangles" not in output:
            output += os.read(ours, 65_536)
        assert termios.tcgetattr(theirs) != settings
        if ending == "q":
            os.write(ours, b"q")
        else:
            process.send_signal(ending)
        while b"\x1b[?25h\x1b[?1049l" not in output or (
            ending == "q" and not output.endswith(b"semi  \r\n")
        ):
            output += os.read(ours, 65_536)
    assert process.returncode == (0 if ending == "q" else 130)
    assert termios.tcgetattr(theirs) == settings
    os.close(ours)
    os.close(theirs)

import os
import re
import signal
import subprocess
import sys

import pytest


def test_a_pipe_gets_the_last_screen_once(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    monkeypatch.setenv("LINES", "20")
    out = command("run london --terminal").out
    plain = re.sub(r"\x1b\[[\d;]*m", "", out).splitlines()
    assert "\x1b" not in "".join(plain)
    assert plain[:16] == ["▀" * 40] * 16
    assert "Terraced" in " ".join(plain[16:])
    assert len(plain) <= 19
    assert max(map(len, plain)) <= 60


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("ending", ["q", signal.SIGINT, signal.SIGTERM])
def test_the_terminal_is_restored(ending):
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


def test_a_dumb_terminal_is_told_so(command, monkeypatch):
    monkeypatch.setenv("TERM", "dumb")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    command("run london --terminal").assert_refused(1, "cannot draw")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_ctrl_z_gives_the_terminal_back_and_fg_takes_it_again():
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (20, 44))
    settings = termios.tcgetattr(theirs)
    words = [sys.executable, "-m", "bbcmode", "--terminal", "--speed", "1"]
    plain = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES", "TERM")}

    def read_until(mark):
        output = b""
        while not re.search(mark, output):
            output += os.read(ours, 65_536)
        return output

    with subprocess.Popen(
        words, stdin=theirs, stdout=theirs, stderr=theirs, env=plain, process_group=0
    ) as process:
        status = re.search(rb"H([^\x1b]*Q ends[^\x1b]*)\x1b", read_until(rb"Q ends[^\x1b]*\x1b"))
        assert len(status[1]) < 44
        process.send_signal(signal.SIGTSTP)
        read_until(rb"\x1b\[\?25h")
        os.waitpid(process.pid, os.WUNTRACED)
        assert termios.tcgetattr(theirs) == settings
        process.send_signal(signal.SIGCONT)
        read_until(rb"Q ends")
        os.write(ours, b"q")
        read_until(rb"semi  \r\n$")
    assert process.returncode == 0
    os.close(ours)
    os.close(theirs)

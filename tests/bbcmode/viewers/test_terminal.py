"""`bbcmode run --terminal`, writing to a pipe or a pseudo-terminal."""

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
@pytest.mark.parametrize("stop", ["q", signal.SIGINT, signal.SIGTERM])
def test_the_terminal_is_restored(stop):
    import termios

    controller, device = os.openpty()
    settings = termios.tcgetattr(device)
    words = [sys.executable, "-m", "bbcmode", "--terminal", "--speed", "1"]
    with subprocess.Popen(words, stdin=device, stdout=device, stderr=device) as process:
        output = b""
        while b"Q to quit" not in output:
            output += os.read(controller, 65_536)
        assert termios.tcgetattr(device) != settings
        if stop == "q":
            os.write(controller, b"q")
        else:
            process.send_signal(stop)
        while b"\x1b[?25h\x1b[?1049l" not in output or (
            stop == "q" and not output.endswith(b"semi  \r\n")
        ):
            output += os.read(controller, 65_536)
    assert process.returncode == (0 if stop == "q" else 130)
    assert termios.tcgetattr(device) == settings
    os.close(controller)
    os.close(device)


def test_a_dumb_terminal_is_refused(command, monkeypatch):
    monkeypatch.setenv("TERM", "dumb")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    command("run london --terminal").assert_refused(1, "cannot draw")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_ctrl_z_gives_the_terminal_back_and_fg_takes_it_again():
    import termios

    controller, device = os.openpty()
    termios.tcsetwinsize(device, (20, 44))
    settings = termios.tcgetattr(device)
    words = [sys.executable, "-m", "bbcmode", "--terminal", "--speed", "1"]
    plain = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES", "TERM")}

    def read_until(mark):
        output = b""
        while not re.search(mark, output):
            output += os.read(controller, 65_536)
        return output

    with subprocess.Popen(
        words, stdin=device, stdout=device, stderr=device, env=plain, process_group=0
    ) as process:
        status = re.search(
            rb"H([^\x1b]*Q to quit[^\x1b]*)\x1b", read_until(rb"Q to quit[^\x1b]*\x1b")
        )
        assert len(status[1]) < 44
        process.send_signal(signal.SIGTSTP)
        read_until(rb"\x1b\[\?25h")
        os.waitpid(process.pid, os.WUNTRACED)
        assert termios.tcgetattr(device) == settings
        process.send_signal(signal.SIGCONT)
        read_until(rb"Q to quit")
        os.write(controller, b"q")
        read_until(rb"semi  \r\n$")
    assert process.returncode == 0
    os.close(controller)
    os.close(device)

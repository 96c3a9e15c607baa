"""Quoting commands for Unix and Windows shells."""

import pytest

from bbcmode.core.shell import join_command, quote_for_windows


@pytest.mark.parametrize(
    ("platform", "is_git_bash", "expected"),
    [("linux", False, "run 'a b'"), ("win32", True, "run 'a b'"), ("win32", False, 'run "a b"')],
)
def test_the_quotes_suit_the_users_shell(monkeypatch, platform, is_git_bash, expected):
    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", platform)
        patch.delenv("MSYSTEM", raising=False)
        if is_git_bash:
            patch.setenv("MSYSTEM", "MINGW64")
        text = join_command(["run", "a b"])
    assert text == expected


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("--set=a+1", "--set=a+1"),
        ("", '""'),
        ('say "hi"', '"say ""hi"""'),
        ("my maps\\", '"my maps\\\\"'),
        ('a\\"b', '"a\\\\""b"'),
        ("my\\old maps", '"my\\old maps"'),
    ],
)
def test_windows_doubles_quotes_and_the_backslashes_before_them(word, expected):
    assert quote_for_windows(word) == expected

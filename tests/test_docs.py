"""The manual's commands and examples work, and its generated parts are current."""

import re
import shlex
import shutil
from pathlib import Path

import click
import pytest

from bbcmode import cli
from tools import gallery
from tools.pages import DOCS, page_with_part

PAGES = [*sorted(DOCS.parent.glob("*.md")), *sorted(DOCS.glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_works_as_written(command, python, request, page):
    """A block that is labelled with a file's name is that file."""
    text = page.read_text("utf-8")
    shutil.copytree(DOCS / "examples", "docs/examples")  # as in a fresh clone
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists()
    for language, label, body in re.findall(
        r"^```(\w+) ?(.*)\n((?:.*\n)*?)```", text, re.MULTILINE
    ):
        if label == "with-data":
            shutil.copytree(
                request.getfixturevalue("public_data"),
                ".",
                copy_function=shutil.copyfile,
                dirs_exist_ok=True,
            )
            Path().chmod(0o700)
        elif label:
            Path(label).write_text(body)
        if language == "python":
            exec(body, {})
        for line in re.findall(r"^bbcmode(.*)", body, re.MULTILINE) if language == "sh" else ():
            outcome = command("", *shlex.split(line, comments=True))
            assert outcome.status == 0, (line, outcome.err)
        for line in re.findall(r"^pytest(.*)", body, re.MULTILINE) if language == "sh" else ():
            outcome = python("-m", "pytest", *shlex.split(line, comments=True))
            assert outcome.status == 0, (line, outcome.out)


def test_the_gallery_and_the_keys_are_current(command):
    assert command("verify", DOCS / "pictures").status == 0
    for page, part, table in (
        ("gallery.md", "gallery", gallery.gallery_table()),
        ("agents.md", "rules", gallery.rules_table()),
        ("window.md", "keys", gallery.keys_table()),
    ):
        assert page_with_part(page, part, table) == (DOCS / page).read_text("utf-8")


def test_every_command_has_an_example_in_its_help(command):
    for name, each in cli.bbcmode.commands.items():
        scenes = each.list_commands(click.Context(each)) if isinstance(each, click.Group) else []
        for line in name, *(f"{name} {scene}" for scene in scenes):
            assert f"Example: bbcmode {line}" in " ".join(command(f"{line} --help").out.split())


def test_the_shell_completes_scenes_and_values(command, monkeypatch):
    monkeypatch.setenv("_BBCMODE_COMPLETE", "bash_complete")
    for words, expected in ("run sch", "schelling"), ("run curve --figure tw", "twin-dragon"):
        monkeypatch.setenv("COMP_WORDS", f"bbcmode {words}")
        monkeypatch.setenv("COMP_CWORD", str(len(words.split())))
        assert command("").out == f"plain,{expected}\n"

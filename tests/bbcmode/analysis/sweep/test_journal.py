"""Which of a journal's runs a resumed sweep keeps, and which it makes again."""

import json
from pathlib import Path

import pytest

import bbcmode
from bbcmode.analysis.sweeping.journal import lock_journal
from bbcmode.scenes.contract.revisions import Correction, Migration
from bbcmode.scenes.registry import load_scene_class

pytestmark = pytest.mark.usefixtures("folder")
JOURNAL = Path("journal")


def sweep(**options):
    return bbcmode.sweep("tree", {"level": [1, 2]}, jobs=1, journal=JOURNAL, **options)


def mark_journal(edit=lambda entry: None):
    """Write a journal whose runs can be told from new ones, and edit its last entry."""
    sweep()
    heading, *entries = map(json.loads, JOURNAL.read_text().splitlines())
    for _, outcome in entries:
        outcome["hash"] = "kept"
    edit(entries[-1])
    JOURNAL.write_text("".join(json.dumps(line) + "\n" for line in [heading, *entries]))


def kept_runs(**options):
    return [row["hash"] == "kept" for row in sweep(**options).rows]


def test_finished_runs_are_kept_however_often_the_sweep_resumes(capsys):
    mark_journal()
    assert json.loads(JOURNAL.read_text().splitlines()[0])["version"] == 1
    assert kept_runs() == [True, True]
    assert capsys.readouterr().err == ""
    assert kept_runs(progress=True) == [True, True]
    assert "2 of 2" in capsys.readouterr().err
    assert list(Path().iterdir()) == [JOURNAL]


@pytest.mark.parametrize(
    "change",
    [
        {"stats": None},
        {"command": None},
        {"options": []},
        {"options": {"level": 1, "seed": 1986}},
        {"options": {"level": 2}},
        {"options": {"seed": 1986}},
        {"sweep": "another"},
        {"revision": 0},
        {"revision": 99},
        {"revision": "1"},
    ],
)
def test_a_damaged_or_foreign_run_is_made_again(change):
    mark_journal(lambda entry: entry[1].update(change))
    assert kept_runs() == [True, False]


@pytest.mark.parametrize("index", [-1, 2, "1", 1.0])
def test_a_run_with_an_impossible_number_is_ignored(index):
    def renumber(entry):
        entry[0] = index

    mark_journal(renumber)
    assert kept_runs() == [True, False]


def test_a_run_from_a_release_with_fewer_options_is_kept():
    def make_older(entry):
        entry[1]["options"] = {"level": 2, "seed": 1986}
        del entry[1]["sweep"], entry[1]["revision"]

    mark_journal(make_older)
    assert kept_runs() == [True, True]


def test_runs_after_a_broken_line_are_kept():
    mark_journal()
    heading, first, second = JOURNAL.read_text().splitlines()
    JOURNAL.write_text("\n".join([heading, first[:30], "7", second]))
    assert kept_runs() == [False, True]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (Correction("it was wrong"), [False, False]),
        (Correction("level 2 was wrong", lambda scene: scene.level == 2), [True, False]),
        (Migration(lambda options: options | {"level": 2}), [False, True]),
    ],
)
def test_only_runs_that_a_new_revision_changes_are_made_again(monkeypatch, change, expected):
    mark_journal()
    tree = load_scene_class("tree")
    monkeypatch.setattr(tree, "revision_history", (*tree.revision_history, change))
    assert kept_runs() == expected


def test_a_run_without_a_picture_is_made_again_for_the_contact_sheet():
    mark_journal(lambda entry: entry[1].update(picture=""))
    assert kept_runs(pictures=True) == [False, True]


def test_another_sweeps_journal_is_refused_unless_it_has_no_runs():
    sweep()
    with pytest.raises(bbcmode.Error, match="another sweep"):
        sweep(seed=2)
    JOURNAL.write_text(JOURNAL.read_text().splitlines()[0] + "\n")
    assert len(sweep(seed=2).rows) == 2


def test_a_journal_in_use_is_refused():
    with lock_journal(JOURNAL), pytest.raises(bbcmode.Error, match="running"):
        sweep()
    assert len(sweep().rows) == 2


def test_a_journal_in_a_missing_folder_is_refused():
    with pytest.raises(bbcmode.Error, match="absent"):
        bbcmode.sweep("tree", journal="absent/journal")
    assert not Path("absent").exists()

"""Pictures that were saved before their scene changed."""

import json
from pathlib import Path

import pytest
from PIL import Image

import bbcmode
from bbcmode.scenes.contract.revisions import Correction, Migration
from bbcmode.scenes.registry import load_scene_class
from tests.helpers import rewrite

SMALL = {"lattice": 41, "steps": 5}
REASON = "the unhappy moved twice"


@pytest.fixture
def correct(monkeypatch, folder):
    """Return a function that changes a scene's results and history, as a later release would."""

    def change(name, *history):
        scene_class = load_scene_class(name)
        start = scene_class.start
        monkeypatch.setattr(
            scene_class, "start", lambda scene: start(scene.with_changes(seed=scene.seed + 1))
        )
        monkeypatch.setattr(
            scene_class, "revision_history", (*scene_class.revision_history, *history)
        )

    return change


def recipe_of(name):
    with Image.open(name) as picture:
        return json.loads(picture.info["bbcmode"])


def test_a_corrected_result_is_named_with_its_reason_and_renewed(command, correct, folder):
    bbcmode.run("schelling", **SMALL).save("a.png")
    revision = recipe_of("a.png")["revision"]
    correct("schelling", Correction(REASON))
    command("verify a.png").assert_refused(1, "corrected since, because " + REASON, "--update")
    (verdict,) = command("verify a.png --json").json["pictures"]
    assert (verdict["status"], verdict["corrections"]) == ("corrected", [REASON])
    assert Path("a.actual.png").exists() and Path("a.difference.png").exists()
    assert REASON in command("verify --update a.png").out
    assert [path.name for path in folder.iterdir()] == ["a.png"]
    assert recipe_of("a.png")["revision"] == revision + 1
    assert command("verify a.png").status == 0


def test_a_correction_excuses_only_earlier_runs_that_it_changes(command, correct):
    bbcmode.run("schelling", **SMALL).save("a.png")
    bbcmode.run("schelling", alike=0.3, **SMALL).save("b.png")
    correct("schelling", Correction(REASON, lambda scene: scene.alike > 0.4))
    bbcmode.run("schelling", **SMALL).save("c.png")
    rewrite("c.png", lambda recipe: recipe.update(hash="0"))
    verdicts = command("verify a.png b.png c.png --json").json["pictures"]
    assert [verdict["status"] for verdict in verdicts] == ["corrected", "mismatch", "mismatch"]


def test_old_options_are_migrated_once_and_no_revision_means_the_first(command, correct):
    bbcmode.run("landuse", level=1, seed=8).save("old.png")
    rewrite("old.png", lambda recipe: recipe.pop("revision"))
    correct("landuse", Migration(lambda options: options | {"seed": options["seed"] - 1}))
    bbcmode.run("landuse", level=1, seed=8).save("new.png")
    assert recipe_of("old.png")["hash"] != recipe_of("new.png")["hash"]
    assert command("verify old.png new.png").status == 0


@pytest.mark.parametrize(("revision", "words"), [(99, "Upgrade"), (0, "valid"), ("1", "valid")])
def test_an_unknown_revision_is_refused_and_never_overwritten(command, revision, words):
    bbcmode.run(level=0).save("a.png")
    rewrite("a.png", lambda recipe: recipe.update(revision=revision, hash="0"))
    command("verify --update a.png").assert_refused(1, "a.png", "revision", words)
    assert recipe_of("a.png")["hash"] == "0"


@pytest.mark.parametrize("recoded", [False, True])
@pytest.mark.parametrize(
    "options", [{}, {"crt": True}, {"size": "333x700"}, {"modern": True, "size": "500x300"}]
)
@pytest.mark.parametrize("name", ["schelling", "spacious"])
def test_the_old_picture_opens_as_it_was(command, correct, name, options, recoded):
    if name == "spacious":
        options = options | {"cells": 300}
    old = bbcmode.run(name, **SMALL, **options)
    old.save("old.png")
    if recoded:
        rewrite("old.png", edit=lambda picture: picture.convert("RGB"))
    correct(name, Correction(REASON))
    new = bbcmode.run(name, **old.options)
    assert bbcmode.compare("old.png", old).agreement > (0.97 if "crt" in options else 0.9999)
    assert bbcmode.compare("old.png", new).agreement < 0.6
    assert REASON in command("compare old.png old.png --headless").err
    measured = bbcmode.measure("old.png")
    tolerance = 0.03 if "crt" in options else 0
    assert measured.cells == pytest.approx((old.pixels > 0).sum(), rel=tolerance)
    assert REASON in measured.notes[0]


def test_a_resumed_sweep_does_not_mix_revisions(correct):
    def hashes(**options):
        sweep = bbcmode.sweep("schelling", {"alike": [0.3, 0.5]}, jobs=1, **SMALL, **options)
        return [row["hash"] for row in sweep.rows]

    before = hashes(journal=Path("journal"))
    correct("schelling", Correction(REASON))
    assert hashes(journal=Path("journal")) == hashes() != before

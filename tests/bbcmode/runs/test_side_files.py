"""The files that a BASIC program reads are inputs like any other."""

import hashlib
import json
import os
import shutil
from pathlib import Path

import pytest
from PIL import Image

import bbcmode
from bbcmode.core import folder as folder_module
from tests.helpers import make_recipe_old

# It clears the screen to the colour in the file that N% names. No name appears whole in its text.
PROGRAM = 'N%=1:MODE 2:F=OPENIN("D"+STR$N%):IF F THEN GCOL 0,128+BGET#F:CLG\n'


@pytest.fixture(autouse=True)
def program(folder):
    Path("p.bas").write_text(PROGRAM)
    Path("D1").write_bytes(b"\1")
    Path("D2").write_bytes(b"\2")


def colour(result):
    return int(result.pixels[0, 0])


def verdict(path="p.png", **options):
    (picture,) = bbcmode.verify(path, **options).pictures
    return picture["status"], picture["changed_inputs"]


def test_going_back_to_an_earlier_step_does_not_read_the_file_again():
    Path("p.bas").write_text(PROGRAM + "FOR I=1 TO 99:NEXT\n")
    run = bbcmode.start("p.bas")
    earlier = run.advance(20).result()
    run.finish()
    Path("D1").write_bytes(b"\4")
    assert (earlier.finished, colour(earlier)) == (False, 1)
    assert colour(bbcmode.run("p.bas")) == 4


def test_changing_the_current_folder_alters_neither_the_run_nor_its_recipe(folder):
    run = bbcmode.start("p.bas")
    Path("elsewhere").mkdir()
    os.chdir("elsewhere")
    Path("D1").write_bytes(b"\4")
    result = run.finish()
    result.save("a.png")
    assert colour(result) == 1
    assert verdict("a.png", strict=True) == ("ok", [])


def test_the_recipe_records_only_the_files_that_were_read():
    Path("D1.inf").write_text("D1 3000")
    bbcmode.run("p.bas").save("p.png")
    hashes = {
        name: hashlib.sha256(Path(name).read_bytes()).hexdigest() for name in ("D1", "D1.inf")
    }
    assert json.loads(Image.open("p.png").info["bbcmode"])["side_files"] == {"program": hashes}


@pytest.mark.parametrize(("content", "status"), [(b"\1\1", "ok"), (b"\4", "changed-input")])
def test_a_changed_file_is_listed(content, status):
    bbcmode.run("p.bas").save("p.png")
    Path("D1").write_bytes(content)
    Path("D2").write_bytes(content)
    assert verdict() == (status, ["D1"])


def test_a_file_that_has_appeared_is_a_changed_input():
    bbcmode.run("p.bas", set="N%=3").save("p.png")
    Path("d3").write_bytes(b"\3")
    assert verdict() == ("changed-input", ["d3"])


def test_a_missing_file_is_an_error_unless_the_program_no_longer_reads_it():
    result = bbcmode.run("p.bas")
    result.save("p.png")
    Path("D1").unlink()
    (picture,) = bbcmode.verify("p.png", update=True).pictures
    assert (picture["status"], "needs the file D1" in picture["detail"]) == ("error", True)
    with pytest.warns(UserWarning, match="D1"):
        assert bbcmode.load("p.png").memory == result.memory
    Path("p.bas").write_text("MODE 2:GCOL 0,129:CLG\n")
    assert verdict() == ("ok", ["p.bas"])


def test_a_picture_moves_with_its_folder_and_an_older_recipe_still_verifies():
    bbcmode.run("p.bas").save("p.png")
    shutil.copytree(".", "../moved")
    assert verdict("../moved/p.png", strict=True) == ("ok", [])
    make_recipe_old("p.png")
    assert verdict(strict=True) == ("ok", [])


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("run p.bas --headless -o other.png -o", "data.txt"),
        ("run p.bas --headless --plot", "data.svg"),
        ("disc p.bas -o", "D.ssd"),
        ("compare basic --program p.bas -o", "data.png"),
        ("sweep p.bas --jobs 1 -o", "data.csv"),
        ("sweep p.bas --jobs 2 --runs 2 --summary", "data.csv"),
    ],
)
def test_no_command_writes_over_a_file_that_the_program_read(command, line, name):
    Path("p.bas").write_text(f'MODE 2:PRINT BGET#OPENIN("{name[:2]}"+"{name[2:]}")\n')
    Path(name).write_text("precious")
    outcome = command(line, name)
    assert (outcome.status, "Will not write over the input" in outcome.err) == (1, True)
    assert Path(name).read_text() == "precious"
    assert not Path("other.png").exists()


def test_python_refuses_too():
    Path("p.bas").write_text('PRINT BGET#OPENIN("data.txt")\n')
    Path("data.txt").write_text("precious")
    with pytest.raises(bbcmode.Error, match="Will not write over"):
        bbcmode.run("p.bas").save("data.txt")


def sweep_hashes(**options):
    sweep = bbcmode.sweep("p.bas", {"N%": [1, 2, 3]}, **{"jobs": 1} | options)
    assert not sweep.failed
    return [row["hash"] for row in sweep.rows]


@pytest.mark.parametrize(("name", "repeated"), [("D2", "1 run "), ("D3", "1 run "), ("D4", None)])
def test_a_resumed_sweep_repeats_only_the_runs_whose_files_changed(capsys, name, repeated):
    sweep_hashes(journal="journal")
    Path(name).write_bytes(b"\5")
    assert sweep_hashes(journal="journal", progress=True) == sweep_hashes()
    notices = capsys.readouterr().err
    assert f"Resuming: {2 if repeated else 3} of 3" in notices
    assert not repeated or repeated in notices


def test_runs_from_a_journal_that_recorded_no_files_are_repeated():
    sweep_hashes(journal="journal")
    Path("journal").write_text(Path("journal").read_text().replace("side_files", "other"))
    Path("D1").write_bytes(b"\5")
    assert sweep_hashes(journal="journal") == sweep_hashes()


def test_a_run_that_missed_too_many_names_to_record_is_repeated():
    last = folder_module.MAX_MISSES_RECORDED
    Path("p.bas").write_text(f'FOR I=1 TO {last}:F=OPENIN("X"+STR$I):NEXT:{PROGRAM}')
    sweep_hashes(journal="journal")
    assert len(Path("journal").read_text().split("null")) < 3.1 * last
    Path("D3").write_bytes(b"\5")
    assert sweep_hashes(journal="journal") == sweep_hashes()


def test_a_worker_is_sent_each_file_and_never_reads_the_folder_itself():
    folder = folder_module.Folder(Path())
    for sent in folder.for_worker(), (folder.find("D2") and folder.for_worker()):
        with pytest.raises(folder_module.FileNotSentError):
            sent.find("D1")
    Path("D2").unlink()
    assert (sent.find("d2").content, sent.find("D3")) == (b"\2", None)


def test_a_pool_of_processes_gives_the_same_table():
    assert sweep_hashes(jobs=2) == sweep_hashes()
    assert len(set(sweep_hashes())) == 3


def test_an_older_picture_opens_when_a_file_that_it_did_not_record_has_changed():
    result = bbcmode.run("p.bas")
    result.save("p.png")
    make_recipe_old("p.png")
    Path("D1").write_bytes(b"\4")
    with pytest.warns(UserWarning, match="may have changed"):
        assert bbcmode.load("p.png").memory == result.memory
    assert "may have changed" in bbcmode.verify("p.png").pictures[0]["detail"]


def test_a_numbered_series_is_read_whole_only_after_three_of_its_files():
    for name in "D3", "D10", "E4":
        Path(name).touch()
    folder = folder_module.Folder(Path())
    counts = []
    for name in "D1", "D2", "D3":
        folder.find(name)
        folder.read_rest_of_series(name)
        counts.append(len(folder.files_read))
    assert counts == [1, 2, 4]

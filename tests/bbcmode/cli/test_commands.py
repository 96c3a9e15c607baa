"""What the other commands print, write and refuse."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode.core.console import format_duration
from bbcmode.scenes.registry import SCENES
from bbcmode.viewers import launcher


def test_scenes_as_json(command):
    assert list(command("scenes --json").json["scenes"]) == list(SCENES)
    assert SCENES["dla"].summary in command("scenes dla --json").json.values()


def test_a_disc_is_reported_with_its_running_time(command):
    seconds = bbcmode.run(level=0).stats["beeb_seconds"]
    assert format_duration(seconds) in command("disc london --level 0 -o a.ssd").out


def test_a_disc_of_a_faulty_program_is_written_with_a_warning(command):
    Path("a.bas").write_text("PRINT 1/0")
    outcome = command("disc a.bas -o a.ssd")
    assert (outcome.status, outcome.out, Path("a.ssd").exists()) == (0, "", True)
    assert "Division by zero" in outcome.err


@pytest.mark.parametrize(
    ("line", "word"),
    [
        ("disc london", "--output"),
        ("disc london -o a.png", ".ssd"),
        ("disc dla -o a.ssd", "landuse"),
        ("listing london -o a.png", ".bas"),
        ("show a.bin -o a.gif", ".npy"),
        ("show a.bin --mode 8", "--mode"),
        ("map a.csv -o a.bin", ".png"),
        ("measure a.png -o a.bin", ".csv"),
        ("measure", "FILE"),
        ("verify", "PATH"),
        ("compare london -o a.bin", ".svg"),
        ("fit london --boundaries a.geojson", "--zone"),
        ("fit london -o a.bin", ".json"),
        ("sweep london --vary level", "--vary"),
        ("sweep london --vary level=0 --vary level=1", "--vary"),
        ("sweep london -o a.csv --summary ./a.csv", "output"),
        ("sweep london --summary a.png", ".csv"),
        ("sweep london --sheet a.csv", ".png"),
    ],
)
def test_wrong_usage_is_refused_before_any_work(command, folder, line, word):
    command(line).assert_refused(2, word)
    assert not list(folder.iterdir())


def test_a_saved_listing_brings_its_map_and_replaces_only_another_map(command):
    for _ in range(2):
        outcome = command("listing london -o a.txt")
        assert (outcome.status, outcome.out, "AGES" in outcome.err) == (0, "", True)
        assert Path("AGES").stat().st_size == 20_480
    Path("AGES").write_text("mine")
    command("listing london -o b.txt").assert_refused(1, "AGES")
    assert (Path("AGES").read_text(), Path("b.txt").exists()) == ("mine", False)


@pytest.mark.parametrize(
    ("flags", "commands"),
    [
        ("", ["bbcmode show a.bin"]),
        ("--mode 0", ["bbcmode show a.bin --mode=0"]),
        ("--headless", []),
        ("--json", []),
        ("-o a.npy", []),
    ],
)
def test_a_dump_opens_a_window_unless_something_else_is_asked_for(
    command, monkeypatch, flags, commands
):
    opened = []
    monkeypatch.setattr(launcher, "view_screen", lambda frame, title, line: opened.append(line))
    Path("a.bin").write_bytes(bytes(20_480))
    assert command(f"show a.bin {flags}").status == 0
    assert opened == commands


def test_a_comparison_prints_its_figures_and_its_verdict(command):
    line = "compare london --level 0 --modern-level 1 --size 160x128"
    found, printed = command(line, "--json").json, command(line, "--headless").out
    causes = [value for row in found["causes"].values() for value in row.values()]
    shares = [value for side in found["shares"].values() for value in side.values()]
    for value in found["agreement"], *causes, *shares:
        assert value is None or f"{value:z.3f}" in printed or f"{value:.1%}" in printed
    assert found["verdict"] in " ".join(printed.split())
    assert not list(Path().iterdir())


def test_a_comparison_with_no_output_is_shown(command, monkeypatch):
    shown = []
    monkeypatch.setattr(bbcmode.Comparison, "_repr_png_", lambda self: b"figure")
    monkeypatch.setattr(launcher, "view_figure", lambda png, name: shown.append(png))
    bbcmode.run(level=0).save("a.png")
    for flags in "", "--json":
        assert command(f"compare {flags} a.png a.png").status == 0
    assert shown == [b"figure"]


def test_measuring_goes_on_past_a_bad_file_and_then_fails(command):
    np.save("town.npy", np.tri(128, dtype=np.uint8))
    outcome = command("measure absent.npy town.npy -o a.csv")
    assert (outcome.status, "absent.npy" in outcome.err, "town" in outcome.out) == (1, True, True)
    assert len(Path("a.csv").read_text().splitlines()) == 2
    assert command("measure town.npy town.npy").status == 0
    command("measure absent.npy lost.npy -o b.csv").assert_refused(1, "absent.npy", "lost.npy")
    assert not Path("b.csv").exists()


def test_a_sweep_writes_each_output_and_removes_its_journal(command, folder):
    line = "sweep london --vary level=0,1 --jobs 1 -o a.csv --summary b.csv --sheet c.png"
    outcome = command(line)
    assert (outcome.status, "level" in outcome.out) == (0, True)
    assert sorted(path.name for path in folder.iterdir()) == ["a.csv", "b.csv", "c.png"]


@pytest.mark.parametrize("runs", [5, 7])
def test_a_sweep_reports_five_failures_and_counts_the_rest(command, runs):
    outcome = command(f"sweep london --level 0 --vary budget=300,8192 --runs {runs} --jobs 1")
    assert (outcome.status, outcome.err.count("No room")) == (1, 5)
    assert ("2 more" in outcome.err, "0 more" in outcome.err) == (runs == 7, False)


def test_verify_ends_with_a_count_of_each_outcome(command):
    for name in "a.png", "b.png":
        bbcmode.run(level=0).save(name)
    assert command("verify a.png").out.endswith("Verification passed: 1 of 1 picture matched.\n")
    Image.new("RGB", (4, 4)).save("plain.png")
    assert command("verify .").out.endswith(
        "passed: 2 of 3 pictures matched, 1 skipped for lack of a recipe.\n"
    )
    assert command("verify a.png plain.png").err.endswith(
        "Verification failed: 1 of 2 pictures matched, 1 failed.\n"
    )


def test_verify_names_each_picture_once_with_failures_on_standard_error(command):
    bbcmode.run(level=0).save("good.png")
    Path("bad.png").write_text("words")
    outcome = command("verify good.png bad.png")
    assert (outcome.status, outcome.out.split()[:2]) == (1, ["ok", "good.png"])
    assert outcome.err.count("bad.png") == 1
    assert command("verify good.png bad.png --json").json["ok"] is False
    assert command("verify good.png --json").json["ok"] is True

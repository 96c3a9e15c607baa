"""Stored formats, strangers' files, limits, and things that go wrong outside."""

import csv
import json
import os
import re
import shutil
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import pytest
from PIL import Image

import bbcmode
from bbcmode.files.picture import encode_png
from tools import fuzz


@pytest.fixture
def samples(folder):
    shutil.copytree(fuzz.SAMPLES, folder, dirs_exist_ok=True)


def edit_text(name, change):
    path = Path(name)
    if path.suffix != ".png":
        path.write_text(change(path.read_text()))
        return
    with Image.open(path) as picture:
        content = encode_png(picture, {key: change(text) for key, text in picture.info.items()})
    path.write_bytes(content)


def test_every_stored_sample_still_opens(command, samples):
    """The recipes name the maps, models, palettes, profiles, figures, sites and rules."""
    verdicts = command("verify . --json").json
    statuses = {each["path"]: each["status"] for each in verdicts["pictures"]}
    assert statuses.pop("duem-recipe-1.png") == "corrected"
    assert sorted(statuses.values()) == ["ok"] * 9 + ["skipped"]
    assert "from its pixels" in command("measure duem-recipe-1.png").out
    assert command("verify --update duem-recipe-1.png").status == 0
    Path("a.csv.unfinished").write_bytes(Path("journal-1.jsonl").read_bytes())
    assert "4 of 4" in command("sweep landuse --vary level=0,1 --runs 2 -o a.csv").err
    now, then = (
        [*csv.DictReader(Path(name).read_text().splitlines())] for name in ("a.csv", "sweep-1.csv")
    )
    # An option that has been added since has a column too.
    assert now[0].keys() - then[0].keys() == {"choice", "clustering"}
    assert [{key: row[key] for key in then[0]} for row in now] == then


@pytest.mark.parametrize(
    "line",
    [
        "verify london-recipe-1.png",
        "run london --map map-1.png",
        "run london --model model-1.json",
        "run london --palette palette-1.toml",
        "run landuse --profiles profiles-1.toml",
        "run curve --figure curve-1.toml",
        "run dbm --site site-1.toml",
        "run duem --rules rules-1.toml",
    ],
)
def test_a_newer_version_is_refused_by_name(command, samples, line):
    name = line.split()[-1]
    edit_text(name, lambda text: re.sub(r'(version"?\s*[=:] )1', r"\g<1>2", text))
    command(line).assert_refused(1, name, "version 2", "Upgrade")


def test_a_strangers_recipe_reads_only_its_inputs_and_writes_only_beside_itself(command, samples):
    Path("mine.txt").write_text("mine")
    Path("tree-recipe-1.actual.png").symlink_to("mine.txt")
    edit_text("tree-recipe-1.png", lambda text: json.dumps(json.loads(text) | {"hash": "0"}))
    assert command("verify tree-recipe-1.png").status == 1
    assert Path("mine.txt").read_text() == "mine"
    edit_text("tree-recipe-1.png", lambda text: json.dumps(json.loads(text) | {"inputs": {}}))
    command("verify tree-recipe-1.png").assert_refused(1, "not one of its inputs")


def test_control_codes_in_a_file_do_not_reach_the_terminal(command):
    Path("t.csv").write_text("x,choice\n" + "1,\x1b[2Ja\n2,b\n3,\x1b[2Ja\n1,b\n" * 2)
    outcome = command("fit t.csv --variables x")
    assert (outcome.status, "\x1b" in outcome.out, "[2Ja" in outcome.out) == (0, False, True)


@pytest.mark.parametrize(
    "line",
    ["measure", "map", "verify", "run pedestrians --plan", "run dbm --site", "run duem --map"],
)
def test_a_small_png_that_declares_a_huge_size_is_refused(command, line):
    png = encode_png(Image.new("L", (1, 1)), {})
    header = b"IHDR" + struct.pack(">II", 60_000, 60_000) + png[24:29]
    Path("a.png").write_bytes(png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:])
    command(f"{line} a.png").assert_refused(1, "a.png", "60,000 × 60,000", "limit")


def test_other_limits_are_named(command):
    with Path("huge.csv").open("wb") as file:
        file.truncate(17 * 2**30)
    command("fit huge.csv").assert_refused(1, "16 GB")
    command("run london --map huge.csv").assert_refused(1, "512 MB")
    Path("wide.csv").write_bytes(b"a," * 50_001)
    command("map wide.csv").assert_refused(1, "20,000 columns")
    Path("a.asc").write_text("ncols 999999\nnrows 999999\n")
    command("measure a.asc").assert_refused(1, "limit")
    for flag, text in ("--palette", "ramp = "), ("--model", ""):
        Path("deep.txt").write_text(text + "[" * 100_000)
        command(f"run london {flag} deep.txt").assert_refused(1, "deep.txt")


def test_damaged_files_are_read_or_refused_plainly():
    assert [trace for _, _, trace in fuzz.faults(12, seed=1986)] == []


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on file size")
def test_a_full_disc_leaves_the_old_file_whole(python, folder):
    (folder / "a.npy").write_text("old")
    program = (
        "import resource, signal, bbcmode.cli; signal.signal(signal.SIGXFSZ, signal.SIG_IGN); "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)); bbcmode.cli.main()"
    )
    bbcmode.run()
    python("-c", program, "--headless", "-o", "a.npy").assert_refused(1, "a.npy")
    assert [path.read_text() for path in folder.iterdir()] == ["old"]


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [sys.executable, "-m", "bbcmode", "scenes"], stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")

"""`sweep` from end to end, with interruptions, dead processes and a local Dask cluster."""

import contextlib
import csv
import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from PIL import Image
from scipy import stats

import bbcmode

LONG = "sweep dbm --vary eta=0.5,1 --runs 30 --lattice 120"


def rows_of(name):
    return list(csv.DictReader(Path(name).read_text().splitlines()))


def test_the_table_has_every_combination_and_any_row_can_be_repeated(command):
    line = "sweep dla --particles 150 --vary stickiness=0.5..1:0.25 --vary neighbours=4,8 --runs 3"
    found = command(f"{line} --jobs 1 -o a.csv -o a.svg --summary s.csv --json").json
    command(f"{line} --jobs 2 -o b.csv")
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()
    rows = rows_of("a.csv")
    assert len({row["hash"] for row in rows}) == len(rows) == 18
    assert len({row["seed"] for row in rows}) == 3
    assert (
        command("", *shlex.split(rows[7]["command"])[1:], "--headless", "--json").json["hash"]
        == rows[7]["hash"]
    )

    interval = stats.ttest_1samp(
        [float(row["stats.neighbours"]) for row in rows[:3]], 0
    ).confidence_interval()
    first = found["summary"][0]["stats"]["neighbours"]
    assert (first["low"], first["high"]) == pytest.approx(interval)
    assert sorted(path.name for path in Path().iterdir()) == ["a.csv", "a.svg", "b.csv", "s.csv"]


def test_figure_3_is_one_command(command):
    command("sweep landuse --vary level=0..5 --jobs 1 --sheet sheet.png")
    bbcmode.run("landuse", level=0).save("first.png")
    with Image.open("sheet.png") as sheet, Image.open("first.png") as first:
        assert (sheet.width // 640, sheet.height // 512) == (3, 2)
        assert sheet.crop((12, 42, 652, 554)).tobytes() == first.convert("RGB").tobytes()


def test_a_failed_run_is_reported_and_the_rest_are_kept(command):
    outcome = command("sweep london --level 1 --vary budget=100,8192 --jobs 1 -o a.csv")
    assert (outcome.status, "Run 1 of 2 failed: No room" in outcome.err) == (1, True)
    assert [(bool(row["error"]), bool(row["hash"])) for row in rows_of("a.csv")] == [
        (True, False),
        (False, True),
    ]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--vary eat=1", ["'eat'", "eta"]),
        ("--vary eta=1,x", ["--eta", "'x'"]),
        ("--vary eta", ["needs values", "NAME=VALUES", "eta=0,1,2"]),
        ("--vary eta=3..1", ["3..1:-1"]),
        ("--vary eta=0.1..0.9", ["FROM..TO:STEP", "0.1..0.9:0.1"]),
        ("--vary eta=0:0.25:1", ["0..1:0.25"]),
        ("--vary eta=1:1:5", ["1..5:1"]),
        ("--vary eta=0..1:0.3", ["0..0.9:0.3"]),
        ("--vary eta=0..1:0", ["0..1:1"]),
        ("--vary seed=0..999999999", ["1,000,000"]),
        ("--vary seed=1..2000 --runs 2000", ["4,000,000 runs"]),
    ],
)
def test_a_wrong_sweep_is_refused(command, line, words):
    command(f"sweep dbm {line}").assert_refused(2, *words)


@pytest.fixture(scope="module")
def complete_csv(tmp_path_factory):
    path = tmp_path_factory.mktemp("sweep") / "complete.csv"
    bbcmode.sweep("dbm", {"eta": [0.5, 1]}, runs=30, lattice=120, jobs=1).save(path)
    return path.read_bytes()


@contextlib.contextmanager
def sweep_in_progress(flags):
    words = [sys.executable, "-m", "bbcmode", *f"{LONG} -o a.csv {flags}".split()]
    with subprocess.Popen(
        words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        journal = Path("a.csv.unfinished")
        while not journal.exists() or journal.read_text().count("\n") < 10:
            assert process.poll() is None
            time.sleep(0.01)
        yield process


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_a_stopped_sweep_resumes_with_no_row_lost_or_doubled(command, complete_csv, stop):
    with sweep_in_progress("--jobs 2") as process:
        process.send_signal(signal.SIGSTOP)  # or it might finish meanwhile
        second = command(f"{LONG} --seed 2 -o a.csv")
        process.send_signal(signal.SIGCONT)
        os.killpg(process.pid, getattr(signal, stop))
        second.assert_refused(1, "Another sweep is running")
        assert "Traceback" not in process.communicate()[1]
    with Path("a.csv.unfinished").open("a") as journal:
        journal.write('[59, {"options": {"et')
    command(f"{LONG} --seed 2 -o a.csv").assert_refused(1, "another sweep")
    assert "Resuming" in command(f"{LONG} --jobs 1 -o a.csv").err
    assert Path("a.csv").read_bytes() == complete_csv
    assert [path.name for path in Path().iterdir()] == ["a.csv"]


@pytest.mark.parametrize("is_marked", [True, False], ids=["marked", "as first released"])
def test_rows_of_another_sweep_in_a_journal_are_not_taken(folder, is_marked):
    def rows(journal, **options):
        return bbcmode.sweep("landuse", {"level": [0, 1]}, jobs=1, journal=journal, **options).rows

    right, _ = rows("ours"), rows("theirs", roughness=2)
    ours, theirs = (Path(name).read_text().splitlines() for name in ("ours", "theirs"))
    index, stray = json.loads(theirs[2])
    if not is_marked:
        del stray["sweep"]
    Path("ours").write_text("\n".join([*ours[:2], json.dumps([index, stray]), ""]))
    assert rows("ours") == right


def test_a_killed_process_loses_no_run(folder, complete_csv):
    import psutil

    with sweep_in_progress("--jobs 2") as process:
        max(
            psutil.Process(process.pid).children(), key=lambda child: child.memory_info().rss
        ).kill()
        process.communicate()
    assert Path("a.csv").read_bytes() == complete_csv


def test_a_cluster_carries_files_and_outlives_a_worker(command, complete_csv):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        with sweep_in_progress(f"--scheduler {cluster.scheduler_address}") as process:
            os.kill(cluster.workers[0].pid, signal.SIGKILL)
            process.communicate()
        assert Path("a.csv").read_bytes() == complete_csv

        Path("elsewhere").mkdir()
        os.chdir("elsewhere")  # The workers cannot see a file here by its relative name.
        Path("f.toml").write_text("generator = [{heading = 30}, {heading = -30}]")
        found = bbcmode.sweep("curve", figure="f.toml", scheduler=cluster.scheduler_address)
        assert found.rows[0]["hash"] == bbcmode.run("curve", figure="f.toml").hash

        assert command("listing london --level 1 -o london.bas").status == 0
        here, there = (
            bbcmode.sweep("london.bas", {"roughness": [0, 1]}, **where).rows
            for where in ({"jobs": 1}, {"scheduler": cluster.scheduler_address})
        )
        assert there == here and not here[0]["error"]


def test_a_scheduler_that_is_lost_or_absent_gives_one_message(command, complete_csv, monkeypatch):
    dask = Path(sys.executable).with_name("dask")
    shared = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0 --scheduler-file s"
    scheduler, worker = (
        subprocess.Popen([dask, *f"{line} {shared}".split()], stderr=subprocess.DEVNULL)
        for line in ("scheduler --port 0", "worker --no-nanny --nthreads 1")
    )
    try:
        while not (Path("s").exists() and Path("s").read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.05)
        address = json.loads(Path("s").read_text())["address"]
        with sweep_in_progress(f"--scheduler {address}") as process:
            scheduler.kill()
            *_, stderr = process.communicate(timeout=60)
    finally:
        for each in scheduler, worker:
            each.kill()
            each.wait()
    messages = [
        line for line in stderr.splitlines() if not line.startswith(("Waiting", "Compiling"))
    ]
    assert (process.returncode, len(messages), "was lost" in messages[0]) == (1, 2, True), stderr

    monkeypatch.setattr("bbcmode.analysis.sweeping.execution._CONNECT_TIMEOUT", 0.2)
    command(f"sweep dbm --scheduler {address}").assert_refused(1, "no Dask scheduler", address)
    assert "Resuming" in command(f"{LONG} --jobs 1 -o a.csv").err
    assert Path("a.csv").read_bytes() == complete_csv

"""Counting processors under an affinity mask and a container's quota."""

import os

import pytest

from bbcmode.core import processors

QUOTA, PERIOD = "cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"


@pytest.fixture
def control_groups(tmp_path, monkeypatch):
    monkeypatch.setattr(processors, "_CGROUP_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(range(8)), raising=False)
    (tmp_path / "cpu").mkdir()
    return tmp_path


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 8),
        ({"cpu.max": "max 100000\n"}, 8),
        ({"cpu.max": "210000 100000\n"}, 3),
        ({"cpu.max": "10000 100000\n"}, 1),
        ({"cpu.max": "1600000 100000\n"}, 8),
        ({QUOTA: "-1\n", PERIOD: "100000\n"}, 8),
        ({QUOTA: "400000\n", PERIOD: "100000\n"}, 4),
        ({QUOTA: "400000\n", PERIOD: "100000\n", "cpu.max": "100000 50000"}, 2),
    ],
)
def test_the_tightest_limit_applies_and_a_quota_is_rounded_up(control_groups, files, expected):
    for name, text in files.items():
        (control_groups / name).write_text(text)
    assert processors.usable_processors() == expected


@pytest.mark.parametrize(("count", "expected"), [(6, 6), (None, 1)])
def test_without_affinity_every_processor_counts(control_groups, monkeypatch, count, expected):
    monkeypatch.delattr(os, "sched_getaffinity")
    monkeypatch.setattr(os, "cpu_count", lambda: count)
    assert processors.usable_processors() == expected

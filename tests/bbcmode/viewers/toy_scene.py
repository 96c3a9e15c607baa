"""Scenes with no kernels, whose every step is known, for testing the viewers."""

import time
from dataclasses import dataclass

import numpy as np

from bbcmode.core.errors import Error
from bbcmode.core.option_kinds import Integer
from bbcmode.core.options import option
from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry, vacant_entry
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import BasicProgram, DebugState, Simulation


class Counting(Simulation):
    """Fills one more of 10 × 8 cells at each step, in reading order."""

    def __init__(self, scene):
        self.scene, self.total_steps = scene, scene.steps

    def _advance(self, steps):
        if self.step + steps > self.scene.fails_after:
            raise Error("The toy broke.")

    def frame(self):
        cells = (np.arange(80) < self.step).astype(np.uint8).reshape(8, 10)
        return Frame(pixels=cells * (1 + self.scene.modern), legend=self.scene.legend)

    def charts(self):
        steps = np.arange(self.step + 1)
        return [Chart("Squares", "step", "square", [Series("", steps, steps**2)])]

    def stats(self):
        return {"cells": {"built_up": self.step}, "unknown": None, "dimension": 1.5}

    def fields(self):
        return {}


class TimedCounting(Counting, BasicProgram):
    """Each step takes a Model B two seconds."""

    max_step_seconds = 2.0

    @property
    def beeb_seconds(self):
        return 2.0 * self.step

    def companion_files(self):
        return {}

    def disc(self):
        return b""

    def debug_state(self):
        return DebugState()


@dataclass(frozen=True, kw_only=True)
class Toy(Scene):
    name, title = "toy", "Toy"

    steps: int = option(200, Integer(0, 10**6), "How many steps to take.")
    fails_after: int = option(10**6, Integer(-1, 10**6), "The last step that works.")

    @property
    def legend(self):
        return vacant_entry(), Entry(1, "old", "Old", 1), Entry(2, "new", "New", 4)

    def start(self):
        return Counting(self)


@dataclass(frozen=True, kw_only=True)
class TimedToy(Toy):
    def start(self):
        return TimedCounting(self)


class Clock:
    """Stands in for the `time` module, and moves only when it is told to."""

    def __init__(self):
        self.now = time.monotonic()

    def monotonic(self):
        return self.now

    perf_counter = monotonic
    sleep = staticmethod(time.sleep)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)

"""A user's program as it runs: its keys, its words, and how it ends."""

import contextlib
import dataclasses
import math
import re
import time
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from bbcmode.drawing.frame import Frame, frame_from_machine
from bbcmode.drawing.legend import Entry, Legend
from bbcmode.files.listings import detokenise_program
from bbcmode.scenes.basic.option_kinds import format_keys, parse_keys
from bbcmode.scenes.contract.simulation import Stats
from bbcmode.scenes.families.interpreted import InterpretedProgram
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.filing import File
from bbcmode_engine.basic.interpreter import Interpreter
from bbcmode_engine.basic.state import HERTZ

if TYPE_CHECKING:
    from bbcmode.scenes.contract.scene import Scene

COLOURS = "black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"
_REHEARSAL_SECONDS = 3.0
_ENDLESS_SPEED = 20.0
_IN_REAL_TIME = re.compile(r"INKEY|TIME|SOUND|\*FX *19")
_LOADED = re.compile(r'(?:\*L(?:OAD|\.) *"?|(?:CHAIN|OPENIN|OPENUP)[ (]*")([^" \n]+)')
_PASSED_OVER = {
    "SOUND": "SOUND is not played",
    "ENVELOPE": "ENVELOPE is passed over",
    "command": "* commands that change nothing on the screen are passed over",
    "poke": "Writing to the OS's workspace or to a chip does nothing here",
    "peek": "The OS's workspace, the ROMs and the chips do not hold a real machine's values",
    "ADVAL": "ADVAL finds nothing plugged in",
}


def legend_of(physical: Sequence[int], used: Iterable[int]) -> Legend:
    return tuple(
        Entry(
            n,
            f"colour_{n}",
            f"{n} {COLOURS[physical[n] & 7]}",
            physical[n] & 7,
            "Colours",
            empty=not n,
        )
        for n in used
    )


class UserProgram(InterpretedProgram):
    def __init__(self, scene: Any, interpreter: Interpreter, name: str) -> None:
        super().__init__(interpreter, size=scene.size)
        self._scene, self._name, self._first = scene, name, interpreter.program
        self._keys = parse_keys(scene.keys or "")
        for key, second in self._keys:
            interpreter.press(key, round(second * HERTZ))

    def frame(self) -> Frame:
        frame = frame_from_machine(self.interpreter.basic, **self._looks)
        used = np.flatnonzero(np.bincount(frame.pixels.ravel())).tolist()
        if self._scene.modern:
            return Frame(pixels=frame.pixels, legend=legend_of(frame.physical, used), **self._looks)
        steady = (colour for colour in used if frame.physical[colour] < 8)
        return dataclasses.replace(frame, legend=legend_of(frame.physical, steady))

    @property
    def _is_exact(self) -> bool:
        return bool(self._scene.font) or not self.interpreter.basic.shows_the_font

    def stats(self) -> Stats:
        ending = self.interpreter.ending
        return {
            "ended": ending.why if ending else None,
            "line": ending.line if ending else self.interpreter.line,
            **super().stats(),
            "machine": self._scene.machine,
            "exact_text": self._is_exact,
        }

    def transcript(self) -> str:
        text = self.interpreter.transcript.decode("latin-1")
        return re.sub("[\x80-\x9f]", " ", text).replace("`", "£").replace("\x7f", "")

    def failure(self) -> str | None:
        ending = self.interpreter.ending
        if not ending or ending.why not in ("error", "refused"):
            return None
        line = self.lines[self.line_index] if self.step else ""
        if ending.why == "refused":
            return f"{ending.message} is not supported, at line {ending.line}\n{line}"
        return ending.message + f" at line {ending.line}\n{line}" * bool(line)

    def notes(self) -> list[str]:
        interpreter, ending = self.interpreter, self.interpreter.ending
        told = [
            f"{_PASSED_OVER[k]} (first at line {n})." for k, n in interpreter.passed_over.items()
        ]
        if not self._is_exact:
            told.append(
                "Text is in our own font, so its pixels differ from a real machine's. See --font."
            )
        if written := ", ".join(interpreter.filing.written):
            told.append(f"It wrote {written}, in memory alone. To keep that, add -o FILE.ssd.")
        if interpreter.characters_lost:
            told.append(
                f"The transcript has lost its first {interpreter.characters_lost:,} characters."
            )
        if self._scene.given_options.get("seed") is not None and re.search(
            r"RND\(-(?!TIME)", self.listing
        ):
            told.append("It seeds RND itself, so --seed may change nothing. See --set.")
        if ending and ending.why in ("key", "time", "stop"):
            why = {
                "key": "to wait for a key. --keys gives it some",
                "time": f"after {self._scene.seconds:,g} s of the machine's time. See --seconds",
                "stop": "at STOP",
            }
            told.append(f"It stopped in line {ending.line}, {why[ending.why]}.")
        return told

    @property
    def _awaits_key(self) -> bool:
        return bool(self.interpreter.ending and self.interpreter.ending.why == "key")

    @property
    def wants_keys(self) -> bool:
        return self._awaits_key or (not self.finished and "INKEY" in self.listing)

    @property
    def unread_key_count(self) -> int:
        return len(self._keys) - int(self.interpreter.basic.keys_taken)

    def press(self, key: int) -> "Scene":
        basic, was_waiting = self.interpreter.basic, self._awaits_key
        # A program that only waits for keys cannot tell when they come.
        second = (math.floor(self.beeb_seconds * 100) + 1) / 100 if "INKEY" in self.listing else 0.0
        due = sum(when <= second for _, when in self._keys)
        del self._keys[max(due, basic.keys_taken) :]
        basic.key_count = len(self._keys)
        self._keys.append((key, second))
        self.interpreter.press(key, round(second * HERTZ))
        self._scene = self._scene.with_changes(keys=format_keys(self._keys))
        self.total_steps += was_waiting
        if was_waiting and (key == 13 or "INPUT" not in self.lines[self.line_index]):
            self.estimate_length()
        return cast("Scene", self._scene)

    def _rehearsed(self, seconds: float) -> "UserProgram":
        twin: UserProgram = self._scene.start()
        twin.advance(0)
        deadline, steps = time.perf_counter() + seconds, self.initial_batch_steps
        while not twin.finished and time.perf_counter() < deadline:
            twin.advance(steps := min(2 * steps, 1 << 16))
        return twin

    def estimate_length(self) -> None:
        is_live = bool(_IN_REAL_TIME.search(self.listing))
        twin = self._rehearsed(_REHEARSAL_SECONDS / (10 if is_live else 1))
        ending, left = twin.interpreter.ending, twin.beeb_seconds - self.beeb_seconds
        if ending and ending.why != "time":
            self.total_steps = max(twin.step, self.step + (not self.interpreter.ending))
            self.default_speed = max(1.0, left / self._scene.playback_seconds)
        else:
            self.default_speed = 1.0 if is_live else _ENDLESS_SPEED

    def disc(self) -> bytes:
        """With the files that it reads, and any that it has written."""
        from bbcmode.files import disc  # oaknut.dfs is slow to import.

        run = self if self.finished else self._rehearsed(_REHEARSAL_SECONDS)
        filing = run.interpreter.filing
        for name in _LOADED.findall("\n".join(detokenise_program(self._first))):
            with contextlib.suppress(BasicError):
                filing.whole(name)
        files = filing.read | (filing.written if self.finished else {})
        name = re.sub("[^A-Z0-9]", "", self._name.upper())[:7] or "PROGRAM"
        if files.get(name, File(self._first)).content != self._first:
            name = f"{name[:6]}0"
        return disc.encode(
            name, self._first, {n: f for n, f in files.items() if n not in (name, "!BOOT")}
        )

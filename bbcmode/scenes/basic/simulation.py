"""A run of a user's program: its key presses, its printed output, and how it ended."""

import math
import re
import time
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, cast

from bbcmode.core.console import format_count
from bbcmode.core.folder import SideFiles
from bbcmode.drawing.frame import Frame, frame_from_machine, used_values
from bbcmode.drawing.legend import colour_legend
from bbcmode.scenes.basic import messages
from bbcmode.scenes.basic.file_lookup import ProgramFolder
from bbcmode.scenes.basic.option_kinds import RETURN_KEY, format_keys, parse_keys
from bbcmode.scenes.basic.saved_disc import encode_disc
from bbcmode.scenes.basic.start_up import StartUp
from bbcmode.scenes.contract.simulation import Stats
from bbcmode.scenes.families.interpreted import InterpretedProgram, format_machine_time
from bbcmode_engine.basic.interpreter import Interpreter
from bbcmode_engine.beeb.computer import HERTZ

if TYPE_CHECKING:
    from bbcmode.scenes.contract.scene import Scene

_LOOKAHEAD_SECONDS = 3.0  # the real time allowed for running a copy of the program ahead
_MAX_LOOKAHEAD_BATCH = 1 << 16  # statements between looks at the real clock
_ENDLESS_SPEED = 20.0  # times a Model B's, for playing a program that shows no sign of ending
# A program with any of these is probably a game or an animation, paced for a real machine.
_REAL_TIME_KEYWORDS = re.compile(r"INKEY|TIME|SOUND|\*FX *19")
_POLLING_KEYWORDS = re.compile(r"INKEY|CALL|USR|ADVAL")


class UserProgram(InterpretedProgram):
    """A run of the `basic` scene. It implements the `Interactive` protocol."""

    stat_meanings: ClassVar[Mapping[str, str]] = {
        **InterpretedProgram.stat_meanings,
        "ended": "why the program stopped",
        "line": "the line number that it reached",
        "memory": "bytes used; by default, the budget is the machine's free memory",
        "machine": "the machine that was emulated",
        "exact_text": "false if the screen shows letters in bbcmode's substitute font",
    }

    def __init__(
        self, scene: Any, interpreter: Interpreter, start: StartUp, folder: ProgramFolder | None
    ) -> None:
        """`folder` is where the interpreter finds files, unless the program is on a disc."""
        super().__init__(interpreter, size=scene.size)
        self._scene = scene
        self._start = start
        self._folder = folder
        self._keys = parse_keys(scene.keys or "")
        for key, seconds in self._keys:
            interpreter.press(key, round(seconds * HERTZ))

    @property
    def _current_program(self) -> bytes:
        return super()._current_program if self.step else self._start.program.tokens

    @property
    def _current_line(self) -> str:
        """The text of the line that has been reached, or "" if that is not in the program."""
        ending = self.interpreter.ending
        number = ending.line if ending else self.interpreter.line
        numbers = [line.number for line in self.interpreter.language.cache.translation.lines]
        return self.lines[self.line_index] if self.step and number in numbers else ""

    def frame(self) -> Frame:
        frame = frame_from_machine(self.interpreter.basic, **self._frame_options)
        if self._scene.modern:
            return Frame(
                pixels=frame.pixels,
                legend=colour_legend(frame.physical, used_values(frame.pixels)),
                display=frame.display,
                **self._frame_options,
            )
        return frame.with_colour_legend()

    def side_files(self) -> SideFiles:
        return {"program": dict(self._folder.reader.lookups)} if self._folder else {}

    @property
    def _has_exact_text(self) -> bool:
        """Whether the screen is free of characters drawn in bbcmode's substitute font."""
        return bool(self._scene.font) or not self.interpreter.basic.shows_the_font

    def stats(self) -> Stats:
        ending = self.interpreter.ending
        return {
            "ended": ending.why if ending else None,
            "line": ending.line if ending else self.interpreter.line,
            **super().stats(),
            "machine": self._scene.machine,
            "exact_text": self._has_exact_text,
        }

    def headline(self, stats: Stats) -> str:
        outcome = messages.describe_outcome(self.interpreter.ending, stats["line"])
        return (
            f"The program {outcome}, after {format_count(stats['statements'], 'statement')}. "
            f"A BBC Micro would take {format_machine_time(stats['beeb_seconds'])}."
        )

    def transcript(self) -> str:
        text = self.interpreter.transcript.decode("latin-1")
        # Codes &80 to &9F are teletext controls, which show as spaces, and &7F is Delete.
        return re.sub("[\x80-\x9f]", " ", text).replace("`", "£").replace("\x7f", "")

    def failure(self) -> str | None:
        ending = self.interpreter.ending
        if not ending or ending.why not in ("error", "refused"):
            return None
        return messages.describe_failure(ending, self._current_line)

    def notes(self) -> list[str]:
        interpreter = self.interpreter
        notes = [*self._start.program.notes, *(self._folder.notes if self._folder else ())]
        notes += [
            messages.describe_passed_error(error)
            for error in interpreter.passed_errors
            if error != interpreter.ending
        ]
        notes += [messages.describe_note(*use) for use in interpreter.notes.items()]
        if not self._has_exact_text:
            notes.append(
                "Text is in bbcmode's own font, so its pixels differ from a real machine's. "
                "See --font."
            )
        sides = interpreter.system.filing.sides.values()
        names = [entry.short_name for side in sides for entry in side.entries if entry.was_written]
        if written := ", ".join(reversed(names)):
            notes.append(
                f"The program wrote {written} in memory only. To keep it, add -o FILE.ssd."
            )
        has_seed = self._scene.given_options.get("seed") is not None
        if has_seed and re.search(r"RND\(-(?!TIME)", self.listing):
            notes.append("The program seeds RND itself, so --seed may change nothing. See --set.")
        explanations = {
            "time": f"after {self._scene.seconds:,g} s on the machine's clock. See --seconds",
            "stop": "at STOP",
        }
        ending = interpreter.ending
        if ending and ending.why == "key":
            notes.append(f"To continue past line {ending.line}, supply keys with --keys.")
        elif ending and ending.why in explanations:
            notes.append(f"The program stopped in line {ending.line}, {explanations[ending.why]}.")
        return notes

    @property
    def _awaits_key(self) -> bool:
        return bool(self.interpreter.ending and self.interpreter.ending.why == "key")

    @property
    def _may_poll_keys(self) -> bool:
        """Whether the program may look for keys without waiting for them."""
        return bool(self.interpreter.slices or _POLLING_KEYWORDS.search(self.listing))

    @property
    def wants_keys(self) -> bool:
        return self._awaits_key or (not self.finished and self._may_poll_keys)

    @property
    def unread_key_count(self) -> int:
        return len(self._keys) - int(self.interpreter.basic.keys_taken)

    def press(self, key: int) -> "Scene":
        basic = self.interpreter.basic
        was_waiting = self._awaits_key
        seconds = 0.0  # A program that only waits for keys cannot tell when they come.
        if self._may_poll_keys:
            seconds = (math.floor(self.beeb_seconds * 100) + 1) / 100  # the next centisecond

        # The user has taken over, so drop any keys from --keys that are not yet due.
        due_count = sum(due <= seconds for _, due in self._keys)
        del self._keys[max(due_count, basic.keys_taken) :]
        basic.key_count = len(self._keys)

        self._keys.append((key, seconds))
        self.interpreter.press(key, round(seconds * HERTZ))
        self._scene = self._scene.with_changes(keys=format_keys(self._keys))
        if was_waiting:
            self.total_steps += 1  # The run is no longer finished.
            if key == RETURN_KEY or "INPUT" not in self._current_line:
                self.estimate_length()
        return cast("Scene", self._scene)

    def _run_copy(self, max_seconds: float) -> "UserProgram":
        """Run a fresh copy of the program until it ends, or for this much real time."""
        trial: UserProgram = self._scene.start()
        trial.advance(0)  # Compile the kernels before the time starts to count.
        deadline = time.perf_counter() + max_seconds
        steps = self.initial_batch_steps
        while not trial.finished and time.perf_counter() < deadline:
            steps = min(2 * steps, _MAX_LOOKAHEAD_BATCH)
            trial.advance(steps)
        return trial

    def estimate_length(self) -> None:
        is_real_time = bool(_REAL_TIME_KEYWORDS.search(self.listing))
        trial = self._run_copy(_LOOKAHEAD_SECONDS / 10 if is_real_time else _LOOKAHEAD_SECONDS)
        ending = trial.interpreter.ending
        if ending and ending.why != "time":
            min_total_steps = self.step if self.interpreter.ending else self.step + 1
            self.total_steps = max(trial.step, min_total_steps)
            seconds_left = trial.beeb_seconds - self.beeb_seconds
            self.default_speed = max(1.0, seconds_left / self._scene.playback_seconds)
        else:
            self.default_speed = 1.0 if is_real_time else _ENDLESS_SPEED

    def disc(self) -> bytes:
        """Return a bootable disc image of the program and the files that it reads.

        Once the run has finished, the disc also holds the files that it wrote.
        """
        if self.finished:
            return encode_disc(self._start, self.interpreter.system.filing)
        # A trial run finds which files are read. A fresh one then has them as they first were.
        trial, fresh = self._run_copy(_LOOKAHEAD_SECONDS), self._scene.start()
        entries = trial.interpreter.system.filing.sides[self._start.drive].entries
        names_read = [entry.short_name for entry in entries if entry.was_read]
        return encode_disc(self._start, fresh.interpreter.system.filing, names_read)

"""The `basic` scene, which runs a user's own program on the emulated BBC Micro."""

import difflib
import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np

from bbcmode.core.errors import FileError
from bbcmode.core.folder import FolderReader, SourceWithFolder
from bbcmode.core.option_kinds import Choice, File, Integer, Number, Text
from bbcmode.core.options import Option, declared_options, option
from bbcmode.core.source import Source
from bbcmode.drawing.legend import Legend, colour_legend
from bbcmode.files.listings import detokenise_program
from bbcmode.scenes.basic import start_up
from bbcmode.scenes.basic.file_lookup import ProgramFolder
from bbcmode.scenes.basic.option_kinds import VARIABLE_NAME, Assignments, Constant, Keys, Listing
from bbcmode.scenes.basic.simulation import UserProgram
from bbcmode.scenes.basic.variable_overrides import override_variable
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.revisions import Correction
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.families.interpreted import MACHINE_CONFIGURATIONS, RAM_END
from bbcmode_engine.basic.interpreter import start_basic
from bbcmode_engine.beeb.computer import CENTISECOND
from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.os.dfs.disc import Side
from bbcmode_engine.record import Bytes

_BUILT_IN_PROGRAMS = {
    "koch": "The Koch snowflake, drawn by a procedure that calls itself four times.",
    "tree": "Each branch is a smaller tree. RND bends the branches, so try another seed.",
    "fern": "Barnsley's fern, drawn by moving one point with four transformations at random.",
    "dla": "Random walkers stick to a growing city, which they find by reading the screen.",
    "dla-6502": "The same city, with the walk in machine code that BASIC's assembler makes.",
}
_DEFAULT_SEED = 1986
_OS_ROM_BYTES = 16_384
# A line of a listing must have one of these for revision 2 to change its result.
_USES_THE_MACHINE = re.compile(
    r"""
    (^[0-9]+ | : | THEN | ELSE) [ ]* \* | OSCLI  # a * command
    | [?!] | (^[0-9]+ | [^\w`] | [A-Z]{2}) \$  # indirection
    | OPEN | CHAIN | INPUT | GET | ADVAL | REPORT | ON[ ]*ERROR | VDU[ ]*(5|23)
    | DIM | (PAGE | LOMEM | HIMEM) [ ]* =  # the limits of memory
    | [ ]$ | (THEN | ELSE) [ ]* [0-9]{5} | [`£] | [^ -~]  # text that was read wrongly
    """,
    re.VERBOSE,
)


@dataclass(frozen=True, kw_only=True)
class Basic(Scene):
    """The program runs as it would in BASIC II on a Model B with OS 1.20.

    'bbcmode run FILE' is short for 'bbcmode run basic --program FILE'.
    """

    name = "basic"
    title = "BBC BASIC"
    presets: ClassVar = {
        key: Preset(notice, program=key) for key, notice in _BUILT_IN_PROGRAMS.items()
    }
    page = AboutPage(
        (
            "The program runs as BASIC II would run it on a Model B, with the same pixels, errors"
            " and memory.",
            "It can read the files in its folder or on its disc. What it writes stays in memory.",
            "In the window it starts again whenever you save its file.",
        ),
        "The listing view shows the next line and every variable. To edit the London program, "
        "start with 'bbcmode listing london -o london.bas'.",
        (
            Preset(
                "Sharpen the snowflake's bumps, by setting one of its variables.", set="bump=85"
            ),
            Preset("Grow a tree in a gale.", program="tree", set="wind=1.5"),
            Preset("Grow a city by diffusion-limited aggregation.", program="dla"),
        ),
        "Coll (1982), The BBC Microcomputer User Guide",
    )
    revision_history = (
        Correction(
            "the OS's calls and variables, the disc, and listings now behave as on the real ROMs",
            lambda scene: scene._may_use_the_machine,
        ),
    )
    dropped_file_option = "program", ".bas", ".txt", ".bbc", ".ssd", ".dsd", ""

    program: str | Source = option(
        "koch",
        Listing(tuple(_BUILT_IN_PROGRAMS)),
        "The program to run: a built-in one, a text listing, a tokenised file or a disc image.",
    )
    file: str | None = option(
        None,
        Text(),
        "The program to run from a disc image. By default, the disc is booted.",
    )
    set: tuple[tuple[str, Any], ...] | None = option(
        None, Assignments(), "Change a variable's starting value, as in level%=3. May be repeated."
    )
    keys: str | None = option(
        None, Keys(), "Keys to type. |M is Return, and {2.5} waits until 2.5 seconds into the run."
    )
    seconds: float = option(
        43_200,
        Number(0, 1e9, "SECONDS", step=600),
        "Stop after this many seconds on the emulated machine's clock.",
    )
    machine: str = option(
        "model-b",
        Choice(tuple(MACHINE_CONFIGURATIONS)),
        "model-b: with a disc drive. tape: without one, which frees some memory. "
        "second-processor: with a 6502 second processor, which frees the most.",
    )
    budget: int | None = option(
        None,
        Integer(256, 32_768, 256),
        "Limit the program, its variables and its stack to this many bytes.",
    )
    font: Source | None = option(
        None, File(), "Your own copy of the OS 1.20 ROM, so that text has the real machine's font."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        _ = self._start_up, self._font  # Load both now, so that a bad file fails before the run.

    @classmethod
    def dynamic_option(cls, name: str) -> Option | None:
        """Treat any other valid BASIC name as an option that sets that variable."""
        is_declared = name == "preset" or name in (
            declared.name for declared in declared_options(cls)
        )
        if is_declared or not VARIABLE_NAME.fullmatch(name):
            return None
        return Option(name, Constant(name), None, "A variable of the program.")

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        """Build the scene, taking any name that is not an option as a variable for --set."""
        variables = {
            name: value
            for name, value in options.items()
            if cls.dynamic_option(name) and value is not None
        }
        scene = super().from_options(
            {name: value for name, value in options.items() if name not in variables}
        )
        if not variables:
            return scene
        for name in variables:
            is_in_program = name.encode() in scene._start_up.program.tokens
            if not is_in_program and difflib.get_close_matches(name, list(scene.options), 1):
                cls.check_names([name])  # Report it as a misspelt option.
        return scene.with_changes(set=dict(scene.set or ()) | variables)

    @cached_property
    def _start_up(self) -> start_up.StartUp:
        """How the program is started, with the values from --set written into it."""
        source = self.program
        if isinstance(source, str):
            source = Source.read(Path(__file__).with_name(f"{source}.bas"))
        if source.path.suffix.lower() in (".ssd", ".dsd"):
            start = start_up.from_disc(source, self.file)
        else:
            self.reject_if_given(["file"], f"{source.path.name} is not an .ssd or .dsd disc")
            start = start_up.from_file(source)
        if not start.name:
            self.reject_if_given(["set"], "the disc's !BOOT loads no BASIC program. Add --file")
        for name, value in self.set or ():
            start = start.with_tokens(override_variable(start.program.tokens, name, value))
        return start

    @property
    def _may_use_the_machine(self) -> bool:
        """Whether the run is a user's own, and may depend on more than BASIC and plain drawing."""
        if isinstance(self.program, str):
            return False
        start = self._start_up
        if start.sides or start.program.commands_before or start.program.commands_after:
            return True
        has_abbreviation = re.search(rb"[A-Z]\.", self.program.content)
        lines = detokenise_program(start.program.tokens)
        return bool(
            start.program.notes or has_abbreviation or any(map(_USES_THE_MACHINE.search, lines))
        )

    @cached_property
    def _font(self) -> Bytes:
        if not self.font:
            return FONT
        glyphs = self.font.content[: len(FONT)]
        # The font starts with a space, which is blank, and ends with a solid block.
        is_a_font = glyphs.startswith(bytes(8)) and glyphs.endswith(b"\xff" * 8)
        if len(self.font.content) not in (len(FONT), _OS_ROM_BYTES) or not is_a_font:
            raise FileError(
                f"{self.font.path} is not the OS 1.20 ROM, which has {_OS_ROM_BYTES:,} bytes "
                "and starts with its font."
            )
        return np.frombuffer(glyphs, np.uint8)

    @property
    def legend(self) -> Legend:
        return colour_legend(range(16), range(16))

    @property
    def caption(self) -> str:
        return self.program if isinstance(self.program, str) else self.program.path.name

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        return *super().output_suffixes, ".txt", ".ssd"

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return "modern", "file"

    def notices(self) -> list[str]:
        if self.modern:
            return ["--modern only enlarges a BASIC program's screen. It adds no detail."]
        return []

    def start(self) -> UserProgram:
        folder, sides = None, self._start_up.fresh_sides()
        if isinstance(self.program, SourceWithFolder) and not sides:
            folder = ProgramFolder(FolderReader(self.program.folder))
        interpreter = start_basic(
            self._start_up.script,
            sides or {0: Side(folder=folder)},
            budget=self.budget or RAM_END,
            seconds=self.seconds,
            font=self._font,
            **MACHINE_CONFIGURATIONS[self.machine],
        )
        # With the default seed, RND and TIME are left as they are when the machine is switched on.
        if self.seed != _DEFAULT_SEED:
            scrambled = int.from_bytes(hashlib.sha256(str(self.seed).encode()).digest()[:4])
            interpreter.language.seed_random(scrambled | 1)  # RND's register must not be zero.
            # Many programs seed themselves with RND(-TIME), so the clock must vary too.
            interpreter.basic.clock_origin = -CENTISECOND * (scrambled >> 12)
        return UserProgram(self, interpreter, self._start_up, folder)

    as_basic = start

"""A user's own program, on the emulated machine."""

import difflib
import functools
import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np

from bbcmode.core.errors import FileError
from bbcmode.core.option_kinds import Choice, File, Integer, Number, Text
from bbcmode.core.options import Option, declared_options, option
from bbcmode.core.source import Source
from bbcmode.drawing.legend import Legend
from bbcmode.files.listings import load_tokenised_program
from bbcmode.scenes.basic import file_lookup
from bbcmode.scenes.basic.option_kinds import VARIABLE, Assignments, Constant, Keys, Listing
from bbcmode.scenes.basic.simulation import UserProgram, legend_of
from bbcmode.scenes.basic.variable_overrides import with_value
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.families.interpreted import MACHINE_CONFIGURATIONS
from bbcmode_engine.basic import filing
from bbcmode_engine.basic.interpreter import loaded
from bbcmode_engine.basic.keyboard import CENTISECOND
from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.rnd import seed_rnd
from bbcmode_engine.record import Bytes

_PROGRAMS = {
    "koch": "A snowflake, from one procedure that calls itself four times.",
    "tree": "Each branch is a smaller tree. RND bends them, so try another seed.",
    "fern": "Four maps, chosen at random, and one point that hops between them.",
    "dla": "A city of walkers that stick. POINT reads the screen, which is its only memory.",
}
_USUAL_SEED, _OS_ROM_BYTES = 1986, 16_384


@dataclass(frozen=True, kw_only=True)
class Basic(Scene):
    """BASIC II on a Model B with OS 1.20. 'bbcmode run FILE' is short for this, with --program."""

    name, title = "basic", "BBC BASIC"
    presets: ClassVar = {key: Preset(notice, program=key) for key, notice in _PROGRAMS.items()}
    page = AboutPage(
        (
            "The program runs as BASIC II would run it on a Model B, with the same pixels, errors"
            " and memory.",
            "It can read the files beside it, or on its disc. What it writes stays in memory.",
            "In the window it starts again whenever you save its file.",
        ),
        "The listing shows the next line and every variable, and steps by statement. To change "
        "London, start with 'bbcmode listing london -o london.bas'.",
        (
            Preset(
                "Sharpen the snowflake's bumps, by setting one of its variables.", set="bump=85"
            ),
            Preset("Grow a tree in a gale.", program="tree", set="wind=1.5"),
            Preset("Grow a city that has no memory but the screen.", program="dla"),
        ),
        "Coll (1982), The BBC Microcomputer User Guide",
    )
    dropped_file_option = "program", ".bas", ".txt", ".bbc", ".ssd", ".dsd", ""

    program: str | Source = option(
        "koch", Listing(tuple(_PROGRAMS)), "A listing, a tokenised program or a disc."
    )
    file: str | None = option(
        None, Text(), "Which program on a disc, if not the one that it boots."
    )
    set: tuple[tuple[str, Any], ...] | None = option(
        None, Assignments(), "Give a variable another starting value. May be repeated."
    )
    keys: str | None = option(
        None, Keys(), "Keys to press: |M is Return, and {2.5} waits until 2.5 s."
    )
    seconds: float = option(
        43_200, Number(0, 1e9, "SECONDS", step=600), "Stop after this much of the machine's time."
    )
    machine: str = option(
        "model-b",
        Choice(tuple(MACHINE_CONFIGURATIONS)),
        "With discs, with tape alone, or with a second processor.",
    )
    budget: int | None = option(
        None,
        Integer(256, 32_768, 256),
        "Bytes for program, variables and stack, if fewer than the machine has.",
    )
    font: Source | None = option(None, File(), "Your own OS 1.20 ROM, to make text exact.")

    def __post_init__(self) -> None:
        super().__post_init__()
        _ = self._tokens, self._font

    @classmethod
    def dynamic_option(cls, name: str) -> Option | None:
        is_declared = name == "preset" or name in (each.name for each in declared_options(cls))
        if is_declared or not VARIABLE.fullmatch(name):
            return None
        return Option(name, Constant(name), None, "A variable of the program.")

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        """A name that is no option is one of the program's variables."""
        variables = {n: v for n, v in options.items() if cls.dynamic_option(n) and v is not None}
        scene = super().from_options({n: v for n, v in options.items() if n not in variables})
        for name in variables:
            if name.encode() not in scene._tokens and difflib.get_close_matches(
                name, [*scene.options], 1
            ):
                cls.check_names([name])
        return scene.with_changes(set=dict(scene.set or ()) | variables) if variables else scene

    @cached_property
    def _found(self) -> tuple[str, bytes, Callable[[str], filing.File | None]]:
        source = self.program
        if isinstance(source, str):
            source = Source.read(Path(__file__).with_name(f"{source}.bas"))
        if source.path.suffix.lower() in (".ssd", ".dsd"):
            return file_lookup.on_a_disc(source, self.file)
        self.reject_if_given(["file"], f"{source.path.name} is not an .ssd or .dsd disc")
        return (
            source.path.stem,
            load_tokenised_program(source),
            functools.partial(file_lookup.beside, source),
        )

    @cached_property
    def _tokens(self) -> bytes:
        tokens = self._found[1]
        for name, value in self.set or ():
            tokens = with_value(tokens, name, value)
        return tokens

    @cached_property
    def _font(self) -> Bytes:
        if not self.font:
            return FONT
        glyphs = self.font.content[: len(FONT)]
        is_a_font = glyphs.startswith(bytes(8)) and glyphs.endswith(b"\xff" * 8)
        if len(self.font.content) not in (len(FONT), _OS_ROM_BYTES) or not is_a_font:
            raise FileError(
                f"{self.font.path} is not OS 1.20's ROM, which has {_OS_ROM_BYTES:,} bytes "
                f"and starts with its font."
            )
        return np.frombuffer(glyphs, np.uint8)

    @property
    def legend(self) -> Legend:
        return legend_of(range(16), range(16))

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
        return ["A program has only the machine's pixels, which --modern enlarges."] * self.modern

    def start(self) -> UserProgram:
        name, _, find = self._found
        interpreter = loaded(
            self._tokens,
            filing.Filing(find),
            budget=self.budget or 0x8000,
            seconds=self.seconds,
            font=self._font,
            **MACHINE_CONFIGURATIONS[self.machine],
        )
        if (
            self.seed != _USUAL_SEED
        ):  # Otherwise RND and TIME are as when the machine is switched on.
            scrambled = int.from_bytes(hashlib.sha256(str(self.seed).encode()).digest()[:4])
            seed_rnd(interpreter.basic, scrambled | 1)
            interpreter.basic.time_origin = -CENTISECOND * (scrambled >> 12)
        return UserProgram(self, interpreter, name)

    as_basic = start

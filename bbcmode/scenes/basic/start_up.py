"""Decides how a user's program is started: by loading its file, or by booting its disc."""

import copy
import re
from dataclasses import dataclass, field, replace

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.listings import Program, is_tokenised, load_program
from bbcmode_engine.basic.interpreter import boot_script
from bbcmode_engine.basic.prompt import RUN, Action
from bbcmode_engine.basic.text import EMPTY_PROGRAM
from bbcmode_engine.beeb.os.dfs.disc import ROOT, Entry, Side, split_name

_BOOT_FILE = "!BOOT"
_EXEC_OPTION = 3  # With this boot option, !BOOT is typed in.
# A line of !BOOT that loads a program, or that changes the directory. &D7 is the token for CHAIN.
_BOOT_STEP = re.compile(
    r'(?<!\*)(?:CH(?:AIN|A?I?\.)|\xd7|LOAD|LOA?\.) *"(?P<name>[^"]+)"'
    r"|\* *(?i:DIR|DI\.) *(?P<directory>\S)\s"
)
_COMMENT = re.compile(r"(?:REM|\* *\|)[^\r]*")
_DRIVE_PREFIX = re.compile(r":([02])\.")


@dataclass(frozen=True)
class StartUp:
    """A program, the disc that it is on if it has one, and how to start it.

    If the disc is booted, `program` is the one that its !BOOT seems to load, and may be empty.
    """

    name: str
    program: Program
    sides: dict[int, Side] = field(default_factory=dict)  # by drive
    drive: int = 0
    directory: str = ROOT
    boot_option: int = 0  # 0 if the program is loaded directly

    @property
    def script(self) -> list[Action]:
        """What the machine does first, after it is switched on."""
        if self.boot_option:
            return boot_script(self.boot_option)
        program = self.program
        drive = [f"*DRIVE {self.drive}"] if self.drive else []
        return [*drive, *program.commands_before, program.tokens, *program.commands_after, RUN]

    def with_tokens(self, tokens: bytes) -> "StartUp":
        """Return this with a changed program, which is also changed on a disc that is booted."""
        sides = self.fresh_sides()
        if self.boot_option:
            entry = sides[self.drive].find(self.directory, self.name)
            assert entry
            entry.content, entry.length = tokens, len(tokens)
        return replace(self, program=self.program._replace(tokens=tokens), sides=sides)

    def fresh_sides(self) -> dict[int, Side]:
        """Return a copy of the disc, which a run may write to."""
        return copy.deepcopy(self.sides)


def from_file(source: Source) -> StartUp:
    """Return the start-up for a listing or a tokenised program."""
    return StartUp(source.path.stem, load_program(source))


def from_disc(source: Source, name: str | None) -> StartUp:
    """Return the start-up for a disc image: the named program, or a boot, or its only program.

    Raises FileError if there is no such program, or if the choice is ambiguous.
    """
    from bbcmode.files import disc  # oaknut.dfs is slow to import.

    sides = disc.read_sides(source)
    boot_option = 0 if name else _boot_option(sides[0])
    if boot_option:
        found = _find_program(sides, _name_in_boot_file(sides[0]) or "")
        if not found:
            return StartUp("", Program(EMPTY_PROGRAM), sides, boot_option=boot_option)
    else:
        found = _choose_program(source, sides, name)
    drive, entry = found
    return StartUp(entry.name, Program(entry.content), sides, drive, entry.directory, boot_option)


def _boot_option(side: Side) -> int:
    """Return how to boot a disc, or 0. One that has lost its option may still have a !BOOT."""
    if not side.find(ROOT, _BOOT_FILE):
        return 0
    if not side.boot_option and _name_in_boot_file(side):
        return _EXEC_OPTION
    return side.boot_option


def _name_in_boot_file(side: Side) -> str | None:
    """Return the name of the first program that !BOOT loads, with its directory."""
    boot_file = side.find(ROOT, _BOOT_FILE)
    assert boot_file
    directory = ROOT
    for step in _BOOT_STEP.finditer(_COMMENT.sub("", boot_file.content.decode("latin-1"))):
        if name := step["name"]:
            return name if name.startswith(":") or name[1:2] == "." else f"{directory}.{name}"
        directory = step["directory"]
    return None


def _find_program(sides: dict[int, Side], name: str) -> tuple[int, Entry] | None:
    """Return the drive and the entry of a BASIC program, looking on the first side first."""
    drives = list(sides)
    if prefix := _DRIVE_PREFIX.match(name):
        drives, name = [drive for drive in drives if drive == int(prefix[1])], name[prefix.end() :]
    for drive in drives:
        entry = sides[drive].find(*split_name(name.replace("£", "`")))
        if entry and is_tokenised(entry.content):
            return drive, entry
    return None


def _choose_program(source: Source, sides: dict[int, Side], name: str | None) -> tuple[int, Entry]:
    """Return the drive and the entry of the named program, or of the only one."""
    names = [
        (f":{drive}." if drive else "") + entry.short_name
        for drive, side in sides.items()
        for entry in side.entries
        if is_tokenised(entry.content)
    ]
    available = ", ".join(ascii(each).replace("`", "£") for each in names)
    if not names:
        raise FileError(f"{source.path} has no BASIC program, and is not set to boot.")
    if not name and len(names) != 1:
        raise FileError(f"Choose a BASIC program on {source.path} with --file. It has {available}.")
    if not (found := _find_program(sides, name or names[0])):
        raise FileError(f"{source.path} has no BASIC program {name}. It has {available}.")
    return found

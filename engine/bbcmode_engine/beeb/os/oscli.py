"""OSCLI, which executes a * command. It passes on to DFS any that the OS itself does not know."""

from typing import NamedTuple

from bbcmode_engine.beeb.computer import Computer
from bbcmode_engine.beeb.cpu6502 import CARRY, set_flag
from bbcmode_engine.beeb.errors import Fault, MachineError, UnsupportedError
from bbcmode_engine.beeb.memory import ADDRESS_MASK, Memory
from bbcmode_engine.beeb.os.addresses import Vector
from bbcmode_engine.beeb.os.command_text import CommandText
from bbcmode_engine.beeb.os.dfs import listings
from bbcmode_engine.beeb.os.dfs.commands import DISC_COMMANDS, UTILITIES, DiscCommands
from bbcmode_engine.beeb.os.dfs.disc import HOST_ADDRESS
from bbcmode_engine.beeb.os.dfs.filing import FOR_INPUT, FOR_OUTPUT, FilingSystem
from bbcmode_engine.beeb.os.osbyte import Call
from bbcmode_engine.beeb.os.osrdch import Input
from bbcmode_engine.beeb.os.oswrch import send_text
from bbcmode_engine.beeb.os.soft_keys import define_key

# The OS's own commands, in the order in which it tries an abbreviation. A lone "." means CAT.
_COMMANDS = (
    "FX", "BASIC", "CAT", "CODE", "EXEC", "HELP", "KEY", "LOAD", "LINE", "MOTOR", "OPT", "RUN",
    "ROM", "SAVE", "SPOOL", "TAPE", "TV",
)  # fmt: skip
# These are only other ways to write an OSBYTE call.
_OSBYTE_COMMANDS = {
    "CODE": Call.CODE, "MOTOR": Call.MOTOR, "OPT": Call.OPTIONS, "ROM": Call.ROM,
    "TAPE": Call.TAPE, "TV": Call.TV,
}  # fmt: skip
_HELP_TOPICS = {"DFS": DISC_COMMANDS, "UTILS": UTILITIES}


class OsbyteCall(NamedTuple):
    """The registers for the OSBYTE call that a command such as *FX stands for."""

    a: int
    x: int = 0
    y: int = 0


def _first_word(text: CommandText) -> str | None:
    """Skip a command's stars and spaces, and consume its name if that is one of the OS's."""
    while text.take("*"):
        pass
    if text.take("."):
        return "CAT"
    return "RUN" if text.take("/") else text.keyword(_COMMANDS)


def _read_osbyte_call(word: str, text: CommandText) -> OsbyteCall:
    """Read the numbers that follow *FX or one of `_OSBYTE_COMMANDS`."""
    registers = [int(_OSBYTE_COMMANDS[word])] if word in _OSBYTE_COMMANDS else []
    needs_number = not registers
    while needs_number or (len(registers) < len(OsbyteCall._fields) and text.peek()):
        number = text.byte()
        if number is None:
            raise MachineError(Fault.BAD_COMMAND)
        registers.append(number)
        needs_number = len(registers) < len(OsbyteCall._fields) and text.take(",")
    if text.peek():
        raise MachineError(Fault.BAD_COMMAND)
    return OsbyteCall(*registers)


def as_osbyte_call(command: str) -> OsbyteCall | None:
    """Return the OSBYTE call that a well-formed command stands for, or None for any other.

    >>> as_osbyte_call("fx 15,1"), as_osbyte_call("CAT")
    (OsbyteCall(a=15, x=1, y=0), None)
    """
    text = CommandText(command)
    word = _first_word(text)
    if word != "FX" and word not in _OSBYTE_COMMANDS:
        return None
    try:
        return _read_osbyte_call(word, text)
    except MachineError:
        return None


class CommandLine:
    """The command line interpreter."""

    def __init__(self, computer: Computer, filing: FilingSystem, keyboard: Input) -> None:
        self._computer, self._filing, self._keyboard = computer, filing, keyboard
        self.disc_commands = DiscCommands(computer, filing, keyboard)

    def execute(self, address: int) -> OsbyteCall | int | None:
        """Execute the command at an address, as far as can be done here.

        Returns an OSBYTE call that is still to be made, or the address of machine code to jump to,
        or None if the command is finished.
        """
        if self.disc_commands.dialogue:
            self.disc_commands.resume()
            return None
        text = CommandText(Memory(self._computer).read_line(address), address)
        word = _first_word(text)
        if word is None:
            if text.peek() in ("", "|") or self.disc_commands.execute(text):
                return None
            return self.run_file(text)
        if word == "FX" or word in _OSBYTE_COMMANDS:
            return _read_osbyte_call(word, text)
        if word == "BASIC":
            return OsbyteCall(Call.ENTER_LANGUAGE)
        if word == "RUN":
            return self.run_file(text)
        if word == "LINE":
            return self._line(text)
        getattr(self, f"_{word.lower()}")(text)
        return None

    def run_file(self, text: CommandText) -> int:
        """Load a file from the current directory or the library, and return where it starts."""
        filing, computer = self._filing, self._computer
        name = text.string()
        entry = filing.find(filing.parse_name(name))
        entry = entry or filing.find(filing.parse_name(name, filing.library))
        if not entry:
            raise MachineError(Fault.BAD_COMMAND)
        if entry.exec_address is None:
            raise UnsupportedError(f"*RUN {entry.name}, with no addresses in a .inf file,")
        if computer.bank and entry.exec_address & HOST_ADDRESS == HOST_ADDRESS:
            raise UnsupportedError("Running code in the main processor from a second one")
        filing.load(entry, None)
        text.peek()
        filing.command_tail = text.address
        computer.a = 1
        set_flag(computer, CARRY, True)
        return entry.exec_address & ADDRESS_MASK

    def _line(self, text: CommandText) -> int:
        """Prepare to pass the rest of a *LINE command to the routine on USERV, and return that."""
        text.peek()
        computer = self._computer
        computer.a, computer.x, computer.y = 1, text.address & 0xFF, text.address >> 8 & 0xFF
        return Memory(computer).read_integer(Vector.USERV, 2)

    def _cat(self, text: CommandText) -> None:
        drive = self.disc_commands.drive_or_current(text)
        send_text(self._computer, listings.format_catalogue(self._filing, drive))

    def _key(self, text: CommandText) -> None:
        define_key(self._computer, text)

    def _help(self, text: CommandText) -> None:
        sections = [] if text.peek() else ["  DFS\n  UTILS\n"]
        while text.peek():
            if topic := text.keyword(_HELP_TOPICS):
                commands = _HELP_TOPICS[topic].items()
                sections.append(
                    "".join(f"  {name} {syntax}".rstrip() + "\n" for name, syntax in commands)
                )
            else:
                text.string()
        output = "".join(f"\nDFS 1.20\n{section}" for section in sections)
        send_text(self._computer, f"{output}\nOS 1.20\n")

    def _load(self, text: CommandText) -> None:
        name = text.string()
        address = text.hexadecimal()
        if text.peek():
            raise MachineError(Fault.BAD_ADDRESS)
        self._filing.load(self._filing.require(self._filing.parse_name(name)), address)

    def _save(self, text: CommandText) -> None:
        """Execute *SAVE name start end, or start +length, and then optionally exec and load."""
        name = text.string()
        start = text.hexadecimal()
        is_length = text.take("+")
        end = text.hexadecimal()
        execute, load = text.hexadecimal(), text.hexadecimal()
        if start is None or end is None or text.peek():
            raise MachineError(Fault.BAD_COMMAND)
        self._filing.save_memory(
            self._filing.parse_name(name),
            start,
            start + end if is_length else end,
            start if load is None else load,
            start if execute is None else execute,
        )

    def _exec(self, text: CommandText) -> None:
        self._keyboard.close_exec_file()
        if text.peek():
            channel = self._filing.open(self._filing.parse_name(text.string()), FOR_INPUT)
            if not channel:
                raise MachineError(Fault.FILE_NOT_FOUND)
            self._computer.exec_channel = channel

    def _spool(self, text: CommandText) -> None:
        if self._computer.spool_channel:
            self._filing.close(self._computer.spool_channel)
        if text.peek():
            name = self._filing.parse_name(text.string())
            self._computer.spool_channel = self._filing.open(name, FOR_OUTPUT)

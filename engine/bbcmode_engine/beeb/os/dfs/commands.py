"""The * commands that DFS provides."""

from dataclasses import dataclass, replace

from bbcmode_engine.beeb.computer import Computer
from bbcmode_engine.beeb.errors import ErrorBlock, Fault, MachineError, UnsupportedError
from bbcmode_engine.beeb.machine import Note, note
from bbcmode_engine.beeb.os import key_buffer
from bbcmode_engine.beeb.os.command_text import CommandText
from bbcmode_engine.beeb.os.dfs import listings
from bbcmode_engine.beeb.os.dfs.disc import CATALOGUE_SECTORS, TITLE_LENGTH, Entry
from bbcmode_engine.beeb.os.dfs.filing import (
    DFS_NUMBER,
    FOR_INPUT,
    FOR_OUTPUT,
    FileName,
    FilingSystem,
    Location,
    describe_entry,
    padded_name,
    parse_drive,
)
from bbcmode_engine.beeb.os.osrdch import Input
from bbcmode_engine.beeb.os.oswrch import send_text

# Each command with its syntax, in the order in which DFS tries an abbreviation. A <fsp> is a file's
# name, and an <afsp> is one that may have wildcards.
UTILITIES = {"BUILD": "<fsp>", "DISC": "", "DUMP": "<fsp>", "LIST": "<fsp>", "TYPE": "<fsp>"}
DISC_COMMANDS = {
    "ACCESS": "<afsp> (L)", "BACKUP": "<source> <dest.>", "COMPACT": "(<drive>)",
    "COPY": "<source> <dest.> <afsp>", "DELETE": "<fsp>", "DESTROY": "<afsp>", "DIR": "(<dir>)",
    "DRIVE": "<drive>", "ENABLE": "", "INFO": "<afsp>", "LIB": "(<dir>)",
    "RENAME": "<old fsp> <new fsp>", "TITLE": "<title>", "WIPE": "<afsp>",
}  # fmt: skip
_SYNTAX = UTILITIES | {"DISK": ""} | DISC_COMMANDS
_SYNTAX_ERROR_NUMBER = 220
_MAX_LINE_LENGTH = 255
_GO = "Go (Y/N) ? "


@dataclass
class _Dialogue:
    """A command that waits for the user: *WIPE, *DESTROY or *BUILD.

    The command is "ENABLE" while *DESTROY asks its extra question for want of *ENABLE.
    """

    command: str
    drive: int = 0
    entries: tuple[Entry, ...] = ()  # the files that are still to be asked about
    channel: int = 0
    line_number: int = 0
    has_asked: bool = False


class DiscCommands:
    """Executes DFS's commands. One that runs out of keys is finished by calling `resume`."""

    def __init__(self, computer: Computer, filing: FilingSystem, keyboard: Input) -> None:
        self._computer, self._filing, self._keyboard = computer, filing, keyboard
        self._command = ""
        self._text = CommandText("")
        self._was_enabled = False  # whether *ENABLE came just before the current command
        self.dialogue: _Dialogue | None = None

    def execute(self, text: CommandText) -> bool:
        """Execute the command that comes next, or return False if it is not one of DFS's."""
        command = text.keyword(_SYNTAX)
        if not command:
            return False
        self._was_enabled = self._command == "ENABLE"
        self._command, self._text = command, text
        if command in ("DISC", "DISK"):
            self._filing.number = DFS_NUMBER
        elif command != "ENABLE":
            getattr(self, f"_{command.lower()}")()
        return True

    def _print(self, text: str) -> None:
        send_text(self._computer, text)

    def _argument(self) -> str:
        """Consume an argument that the command must have."""
        if not self._text.peek():
            message = f"Syntax: {self._command} {_SYNTAX[self._command]}"
            raise MachineError(ErrorBlock(_SYNTAX_ERROR_NUMBER, message))
        return self._text.string()

    def _name(self) -> FileName:
        return self._filing.parse_name(self._argument())

    def drive_or_current(self, text: CommandText) -> int:
        """Consume a drive's number, if there is one, and otherwise return the current drive."""
        if not text.peek():
            return self._filing.current.drive
        return parse_drive(text.string().removeprefix(":")[:1])

    def _access(self) -> None:
        name = self._name()
        attribute = self._text.string()
        if attribute.upper().strip("L"):
            raise MachineError(Fault.BAD_ATTRIBUTE)
        entries = self._filing.matching(name)
        for entry in entries:
            self._filing.check_closed(entry)
            self._filing.report(replace(entry, is_locked=bool(attribute)))
        for entry in entries:  # The catalogue is written only if none of them was open.
            entry.is_locked = bool(attribute)
        self._filing.side(name.drive).count_write()

    def _backup(self) -> None:
        self._argument()
        raise UnsupportedError("*BACKUP, which copies raw disc sectors,")

    def _compact(self) -> None:
        drive = self.drive_or_current(self._text)
        side = self._filing.side(drive)
        if self._filing.has_open_files:
            raise UnsupportedError("*COMPACT while a file is open")
        self._print(f"Compacting :{drive}\n")
        start = CATALOGUE_SECTORS
        for entry in reversed(side.stored_entries):
            self._filing.report(entry)
            if entry.length:
                if entry.start_sector != start:
                    side.count_write()
                    note(self._computer, Note.MEMORY_AS_BUFFER.value, 0)
                entry.start_sector = start
                start += entry.sector_count
            self._print(describe_entry(entry))
        self._print(f"{side.sector_count - start:03X} free sectors\n")

    def _copy(self) -> None:
        source, target = (parse_drive(self._argument().removeprefix(":")[:1]) for _ in range(2))
        name = self._name()._replace(drive=source)
        if source == target:
            raise UnsupportedError("*COPY on one drive, which needs the disc to be changed,")
        note(self._computer, Note.MEMORY_AS_BUFFER.value, 0)
        self._print(f"Copying from :{source} to :{target}\n")
        for entry in self._filing.matching(name):
            self._print(describe_entry(entry))
            self._filing.save(FileName(target, entry.directory, entry.name), entry.file)

    def _delete(self) -> None:
        name = self._name()
        entry = self._filing.require(name)
        self._filing.report(entry)
        self._filing.delete(name.drive, entry)
        self._filing.side(name.drive).count_write()

    def _location(self) -> Location:
        """Consume the argument of *DIR or *LIB, such as "W", ":2" or ":2.W"."""
        if not self._text.peek():
            return Location(0, self._filing.current.directory)
        text, drive = self._text.string(), self._filing.current.drive
        if text.startswith(":"):
            drive, text = parse_drive(text[1:2]), text[2:]
            text = text[1:] if text.startswith(".") else text + self._filing.current.directory
        if len(text) != 1:
            raise MachineError(Fault.BAD_DIRECTORY)
        return Location(drive, text)

    def _dir(self) -> None:
        self._filing.current = self._location()

    def _lib(self) -> None:
        self._filing.library = self._location()

    def _drive(self) -> None:
        drive = parse_drive(self._argument().removeprefix(":")[:1])
        self._filing.current = self._filing.current._replace(drive=drive)

    def _info(self) -> None:
        self._print("".join(map(describe_entry, self._filing.matching(self._name()))))

    def _rename(self) -> None:
        old = self._name()
        entry = self._filing.require(old)
        self._filing.check_changeable(entry)
        new = self._name()
        if new.drive != old.drive:
            raise MachineError(Fault.BAD_DRIVE)
        if self._filing.find(new) not in (None, entry):
            raise MachineError(Fault.EXISTS)
        entry.directory, entry.name, entry.was_written = new.directory, new.name, True
        self._filing.side(old.drive).count_write()

    def _title(self) -> None:
        side = self._filing.side()
        side.title = self._argument()[:TITLE_LENGTH]
        side.count_write()

    def _read_whole(self) -> bytes:
        """Return the contents of the file that is named next, as if by opening it."""
        number = self._filing.open(self._name(), FOR_INPUT)
        if not number:
            raise MachineError(Fault.NOT_FOUND)
        content = bytes(self._filing.channel(number).content)
        self._filing.close(number)
        return content

    def _type(self) -> None:
        self._print(listings.format_text(self._read_whole(), has_numbers=False))

    def _list(self) -> None:
        self._print(listings.format_text(self._read_whole(), has_numbers=True))

    def _dump(self) -> None:
        self._print(listings.format_dump(self._read_whole()))

    # The commands that ask questions.

    def _build(self) -> None:
        self.dialogue = _Dialogue("BUILD", channel=self._filing.open(self._name(), FOR_OUTPUT))
        self.resume()

    def _start_deleting(self) -> _Dialogue:
        name = self._name()
        unlocked = tuple(entry for entry in self._filing.matching(name) if not entry.is_locked)
        return _Dialogue(self._command, name.drive, unlocked)

    def _wipe(self) -> None:
        self.dialogue = self._start_deleting()
        self.resume()

    def _destroy(self) -> None:
        if self._was_enabled:
            self._list_files_to_destroy()
        else:
            self.dialogue = _Dialogue("ENABLE")
        self.resume()

    def _list_files_to_destroy(self) -> None:
        self.dialogue = self._start_deleting()
        self._print("".join(f"{padded_name(entry)}\n" for entry in self.dialogue.entries))

    def resume(self) -> None:
        """Go on with the command in `dialogue`. It may raise NoKeyError again."""
        assert self.dialogue
        if self.dialogue.command == "ENABLE" and self._confirm(self.dialogue, _GO):
            self._list_files_to_destroy()
        dialogue = self.dialogue
        if dialogue.command == "BUILD":
            self._build_lines(dialogue)
        elif dialogue.command == "DESTROY" and self._confirm(dialogue, _GO):
            self._delete_all(dialogue.drive, dialogue.entries)
            self._print("Deleted\n")
        while dialogue.command == "WIPE" and dialogue.entries:
            if self._confirm(dialogue, f"{padded_name(dialogue.entries[0])} : "):
                self._delete_all(dialogue.drive, dialogue.entries[:1])
            dialogue.entries = dialogue.entries[1:]
        self.dialogue = None

    def _delete_all(self, drive: int, entries: tuple[Entry, ...]) -> None:
        for entry in entries:
            self._filing.delete(drive, entry)
        self._filing.side(drive).count_write()

    def _confirm(self, dialogue: _Dialogue, question: str) -> bool:
        """Ask a question once, however often this is called, and return whether the key is Y."""
        if not dialogue.has_asked:
            self._print(question)
            key_buffer.flush(self._computer)
            dialogue.has_asked = True
        key = self._keyboard.read_character()
        dialogue.has_asked = False
        if key == key_buffer.ESCAPED:
            raise MachineError(Fault.ESCAPE)
        answer = "Y" if chr(key) in "Yy" else "N"
        self._print(f"{answer}\n")
        return answer == "Y"

    def _build_lines(self, dialogue: _Dialogue) -> None:
        """Write numbered lines to a file as they are typed, until Escape is pressed."""
        has_escaped = False
        while not has_escaped:
            if not dialogue.has_asked:
                dialogue.line_number += 1
                self._print(f"{dialogue.line_number:04} ")
                dialogue.has_asked = True
            line, has_escaped = self._keyboard.read_line(_MAX_LINE_LENGTH)
            dialogue.has_asked = False
            self._filing.put(dialogue.channel, line if has_escaped else line + b"\r")
        self._filing.close(dialogue.channel)
        raise MachineError(Fault.ESCAPE)

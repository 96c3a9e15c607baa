"""The INPUT statement, which reads lines through the OS and splits them into items at commas."""

from bbcmode_engine.basic.devices import print_text
from bbcmode_engine.basic.state import Basic
from bbcmode_engine.basic.text import Cursor
from bbcmode_engine.basic.workspace import COUNT, Workspace
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.os.osrdch import Input

MAX_LINE_LENGTH = 238


class InputItems:
    """Supplies the items that INPUT statements ask for."""

    def __init__(self, basic: Basic, keyboard: Input) -> None:
        self._basic, self._keyboard = basic, keyboard
        self._unread: Cursor | None = None  # the rest of the last line
        self.has_asked = False  # whether the question mark for the current line has been printed

    def next_item(
        self, needs_new_line: bool, takes_whole_line: bool, shows_question_mark: bool
    ) -> str:
        """Return the next item. After a NoKeyError, the next call carries on with the same line."""
        if needs_new_line or not self._unread:
            if shows_question_mark and not self.has_asked:
                print_text(self._basic, "?")
            self.has_asked = True
            line, has_escaped = self._keyboard.read_line(MAX_LINE_LENGTH)
            if has_escaped:
                raise MachineError(Fault.ESCAPE)
            self.has_asked = False
            Workspace(self._basic).raw[COUNT] = 0
            self._unread = Cursor(line.decode("latin-1") + "\r")
        cursor = self._unread
        item = cursor.text[:-1] if takes_whole_line else cursor.string()
        cursor.position = cursor.find(",")
        self._unread = cursor if cursor.take_adjacent(",") else None
        return item

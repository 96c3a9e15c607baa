"""BASIC's prompt, as far as the machine types at it itself: from !BOOT, *EXEC or a function key."""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from bbcmode_engine.basic import program_text, workspace
from bbcmode_engine.basic.input_items import MAX_LINE_LENGTH
from bbcmode_engine.basic.language import Language
from bbcmode_engine.basic.text import EMPTY_PROGRAM, Cursor
from bbcmode_engine.basic.tokeniser import tokenise
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.memory import Memory
from bbcmode_engine.beeb.os.osrdch import NoKeyError
from bbcmode_engine.beeb.os.oswrch import send_text


class Message(NamedTuple):
    """Text for the screen, which is left out of the transcript."""

    text: str


class Run(NamedTuple):
    """RUN, without counting it as a statement."""


RUN = Run()
# A line to obey without showing it, a tokenised program to load, a message, or RUN.
Action = str | bytes | Message | Run


class Prompt:
    """Reads lines and obeys them. `script` holds things to do first, such as loading a program.

    The prompt and what is typed at it appear on the screen, but not in the transcript.
    """

    def __init__(self, language: Language, script: Iterable[Action]) -> None:
        self._language = language
        self.script = deque(script)
        self.last_line: str | None = None  # None after the script has loaded or run a program

    @property
    def has_input(self) -> bool:
        return bool(self.script) or self._language.system.input.has_own_characters()

    def print_unrecorded(self, text: str) -> None:
        """Print something that the program did not, and so keep it out of the transcript."""
        basic = self._language.basic
        basic.is_transcript_paused = True
        send_text(basic, text)
        basic.is_transcript_paused = False

    def obey_next(self) -> bool:
        """Deal with one line or action. Return True if `Basic.pc` now has something to run."""
        language = self._language
        language.unwind()
        language.reset_error_handler()
        action = self.script.popleft() if self.script else self._read_line()
        self.last_line = action if isinstance(action, str) else None
        if isinstance(action, Run):
            language.run()
            return True
        if isinstance(action, Message):
            self.print_unrecorded(action.text)
            return False
        if isinstance(action, bytes):
            language.take_program(action)
            return False
        cursor = Cursor(tokenise(action, expects_line_number=True) + "\r")
        number = cursor.line_number()
        tokens = cursor.text[cursor.position : -1]
        if number is not None:
            program_text.replace_lines(language.workspace, number, number, tokens)
            language.accept_program()
            return False
        # BASIC runs a typed line where it lies, as if it were a program's last.
        content = tokens.encode("latin-1")[: 256 - len(EMPTY_PROGRAM)] + EMPTY_PROGRAM
        Memory(language.basic).write(workspace.INPUT_BUFFER, content)
        language.follow_changes()
        language.basic.pc = language.cache.pc_at(workspace.INPUT_BUFFER)
        return True

    def _read_line(self) -> str:
        """Show the prompt and read a line. It is empty if the machine's own typing stops short."""
        basic = self._language.basic
        self.print_unrecorded(">")
        basic.is_transcript_paused = True
        try:
            keyboard = self._language.system.input
            line, has_escaped = keyboard.read_line(MAX_LINE_LENGTH, takes_keys=False)
        except NoKeyError:
            return ""
        finally:
            basic.is_transcript_paused = False
        if has_escaped:
            raise MachineError(Fault.ESCAPE)
        self._language.workspace.raw[workspace.COUNT] = 0
        return line.decode("latin-1")

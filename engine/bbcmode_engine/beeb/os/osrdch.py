"""OSRDCH, which reads a character, and the line editor of OSWORD 0, which INPUT uses."""

from typing import Protocol

from bbcmode_engine.beeb.computer import Computer
from bbcmode_engine.beeb.keyboard import NO_KEY
from bbcmode_engine.beeb.os import key_buffer, osbyte
from bbcmode_engine.beeb.os.key_buffer import ESCAPED
from bbcmode_engine.beeb.os.oswrch import LINE_FEED, RETURN, send

_BELL, _CONTROL_U, _DELETE = 7, 21, 127


class NoKeyError(Exception):
    """The machine waits for a key that has not been pressed. The call can be made again later."""


class OpenFiles(Protocol):
    """What reading an *EXEC file needs from a filing system. A file is known by its channel."""

    def get(self, number: int) -> int | None:
        """Return a file's next byte, or None at its end."""

    def is_at_end(self, number: int) -> bool: ...

    def close(self, number: int) -> None: ...


class Input:
    """The machine's input: an *EXEC file if one is open, and then the keyboard."""

    def __init__(self, computer: Computer, filing: OpenFiles) -> None:
        self._computer = computer
        self._filing = filing
        self._line = bytearray()  # what has been typed of a line that is not finished

    def close_exec_file(self) -> None:
        channel, self._computer.exec_channel = self._computer.exec_channel, 0
        if channel:
            self._filing.close(channel)

    def _read_exec_file(self) -> int:
        """Return the *EXEC file's next byte, or NO_KEY, closing the file if it has ended."""
        computer = self._computer
        if not computer.exec_channel or key_buffer.is_escaping(computer):
            return NO_KEY
        byte = self._filing.get(computer.exec_channel)
        if byte is None:
            self.close_exec_file()
            return NO_KEY
        return byte

    def has_own_characters(self) -> bool:
        """Return whether there is anything to read that did not come from the user's keys."""
        computer = self._computer
        channel, computer.exec_channel = computer.exec_channel, 0
        # A channel that a program has made up gives an error, and stays cleared.
        has_more_in_file = bool(channel) and not self._filing.is_at_end(channel)
        computer.exec_channel = channel
        if has_more_in_file:
            return True
        key_buffer.drop_undefined_break_key(computer)
        return bool(computer.soft_key_length or key_buffer.buffered_count(computer))

    def read_character(self, takes_keys: bool = True) -> int:
        """Return the next character, or ESCAPED. Raises NoKeyError if there is none.

        Without `takes_keys`, the user's keys are left alone.
        """
        character = self._read_exec_file()
        if character == NO_KEY:
            deadline = int(self._computer.cycle_limit) if takes_keys else -1
            character = key_buffer.read_character(self._computer, deadline)
        if character == NO_KEY:
            raise NoKeyError
        return int(character)

    def inkey(self, argument: int) -> int:
        """Return INKEY, or ESCAPED, reading any *EXEC file first."""
        character = NO_KEY if argument & 0x8000 else self._read_exec_file()
        return int(osbyte.inkey(self._computer, argument)) if character == NO_KEY else character

    def acknowledge_escape(self) -> bool:
        """Clear any Escape condition, with all its effects. Return whether there was one."""
        if not osbyte.acknowledge_escape(self._computer):
            return False
        if not self._computer.escape_has_no_effects:
            self.close_exec_file()
        return True

    def abandon_line(self) -> None:
        self._line.clear()

    def read_line(
        self, max_length: int, accepted: range = range(32, 256), takes_keys: bool = True
    ) -> tuple[bytes, bool]:
        """Read and echo a line. Return it without its Return, and whether Escape cut it short.

        After a NoKeyError, the next call goes on with the same line.
        """
        computer, line = self._computer, self._line
        while (character := self.read_character(takes_keys)) not in (RETURN, ESCAPED):
            if character in (_DELETE, _CONTROL_U):
                for _ in range(len(line) if character == _CONTROL_U else min(len(line), 1)):
                    line.pop()
                    send(computer, _DELETE)
            elif len(line) >= max_length:
                send(computer, _BELL)
            else:
                if character in accepted:  # Any other is echoed, but not kept.
                    line.append(character)
                send(computer, character)
        if character == RETURN:
            send(computer, LINE_FEED)
            send(computer, RETURN)
        typed = bytes(line)
        line.clear()
        return typed, character == ESCAPED

"""The INPUT statement's line editor."""

from bbcmode_engine.basic import devices
from bbcmode_engine.basic.keyboard import NO_KEY, take_key
from bbcmode_engine.basic.state import Basic
from bbcmode_engine.basic.text import Cursor

_MAX_LINE_LENGTH = 238
_RETURN, _DELETE = 13, 127


class Prompt:
    """Reads lines from the keyboard, and splits them into items at commas."""

    def __init__(self, basic: Basic) -> None:
        self._basic = basic
        self._unread: Cursor | None = None  # the rest of the last line
        self.abandon()

    def abandon(self) -> None:
        """Forget a line that is partly typed."""
        self._typed, self._has_asked = "", False

    def next_item(
        self, needs_new_line: bool, takes_whole_line: bool, shows_question_mark: bool
    ) -> str | None:
        """Return the next item, or None if the keys run out. The next call then carries on."""
        if needs_new_line or not self._unread:
            if shows_question_mark and not self._has_asked:
                devices.print_character(self._basic, ord("?"), 1)
            self._has_asked = True
            if not self._read_line():
                return None
            self._unread = Cursor(self._typed + "\r")
            self.abandon()
        cursor = self._unread
        item = cursor.text[:-1] if takes_whole_line else cursor.string()
        cursor.position = cursor.find(",")
        self._unread = cursor if cursor.take_adjacent(",") else None
        return item

    def _read_line(self) -> bool:
        """Take and echo keys up to Return. Return False if they run out first."""
        basic = self._basic
        while (key := take_key(basic, basic.cycle_limit)) != _RETURN:
            if key == NO_KEY:
                return False
            if key == _DELETE and self._typed:
                self._typed = self._typed[:-1]
                devices.send(basic, key)
            elif key != _DELETE and len(self._typed) < _MAX_LINE_LENGTH:
                if key >= 32:  # Control codes are echoed, but not kept.
                    self._typed += chr(key)
                devices.send(basic, key)
        devices.new_line(basic)
        return True

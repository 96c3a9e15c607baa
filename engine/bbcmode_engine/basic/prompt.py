"""INPUT: a line as it is typed, and the items that are taken from it."""

from bbcmode_engine.basic import devices
from bbcmode_engine.basic.keyboard import NO_KEY, take_key
from bbcmode_engine.basic.state import Basic
from bbcmode_engine.basic.text import Cursor

_LONGEST_LINE = 238


class Prompt:
    def __init__(self, basic: Basic) -> None:
        self._basic = basic
        self._unread: Cursor | None = None  # the rest of the last line
        self.abandon()

    def abandon(self) -> None:
        """Forgets a line that is half typed."""
        self._typed, self._has_asked = "", False

    def next_item(self, is_fresh: bool, is_whole: bool, asks: bool) -> str | None:
        """None if the keys run out first. Asked again, it goes on from there."""
        if is_fresh or not self._unread:
            if asks and not self._has_asked:
                devices.print_letter(self._basic, ord("?"), 1)
            self._has_asked = True
            if not self._read_line():
                return None
            self._unread = Cursor(self._typed + "\r")
            self.abandon()
        cursor = self._unread
        item = cursor.text[:-1] if is_whole else cursor.string()
        cursor.at = cursor.find(",")
        self._unread = cursor if cursor.touches(",") else None
        return item

    def _read_line(self) -> bool:
        basic = self._basic
        while (key := take_key(basic, basic.last_cycle)) != 13:
            if key == NO_KEY:
                return False
            if key == 127 and self._typed:
                self._typed = self._typed[:-1]
                devices.send(basic, key)
            elif key != 127 and len(self._typed) < _LONGEST_LINE:
                self._typed += chr(key) * (key >= 32)
                devices.send(basic, key)
        devices.new_line(basic)
        return True

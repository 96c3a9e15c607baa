"""An open file."""

from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.os.dfs.disc import SECTOR_BYTES, Entry, Side

POINTER_MASK = 0xFF_FFFF
_GROWTH_BYTES = 0x10000  # A file that needs more room takes it up to the next multiple of this.


class Channel:
    """A file that is open, with the position of its next byte, which is PTR#."""

    def __init__(self, side: Side, entry: Entry, may_write: bool, is_emptied: bool) -> None:
        self.side, self.entry, self.may_write = side, entry, may_write
        self.content = bytearray() if is_emptied else bytearray(entry.content)
        self.pointer = 0
        self._has_passed_end = False
        self._has_new_length = is_emptied

    @property
    def is_at_end(self) -> bool:
        return self.pointer >= len(self.content)

    def get(self) -> int | None:
        """Return the next byte, or None at the end. A second try at the end is the error EOF."""
        if not self.is_at_end:
            self.pointer += 1
            return self.content[self.pointer - 1]
        if self._has_passed_end:
            raise MachineError(Fault.END_OF_FILE)
        self._has_passed_end = True
        return None

    def put(self, content: bytes) -> None:
        """Write bytes at the pointer, and lengthen the file if they pass its end."""
        if self.entry.is_locked:
            raise MachineError(Fault.LOCKED)
        if not self.may_write:
            raise MachineError(Fault.READ_ONLY)
        entry = self.entry
        if entry.start_sector is None:
            self.side.place(entry)
        entry.was_written = True
        self._has_passed_end = False
        while content:
            room = SECTOR_BYTES * entry.sector_count - self.pointer
            if room <= 0:
                self._extend()
                continue
            part, content = content[:room], content[room:]
            self._has_new_length |= self.pointer + len(part) >= len(self.content)
            self.content[self.pointer : self.pointer + len(part)] = part
            self.pointer += len(part)

    def _extend(self) -> None:
        entry = self.entry
        available = SECTOR_BYTES * self.side.sectors_available_to(entry)
        if available <= SECTOR_BYTES * entry.sector_count:
            raise MachineError(Fault.CANT_EXTEND)
        wanted = (SECTOR_BYTES * entry.sector_count // _GROWTH_BYTES + 1) * _GROWTH_BYTES
        entry.length = min(wanted, available)
        self.side.count_write()

    def seek(self, pointer: int) -> None:
        """Set PTR#. Moving it past the end writes zeros up to there."""
        pointer &= POINTER_MASK
        self.pointer = min(pointer, len(self.content))
        if pointer > self.pointer:
            self.put(bytes(pointer - self.pointer))
        self._has_passed_end = False

    def flush(self) -> None:
        """Write the content to the disc, and record its length if that has changed."""
        if not self.may_write:
            return
        self.entry.content = bytes(self.content)
        if self._has_new_length:
            self.entry.length = len(self.content)
            self.side.count_write()

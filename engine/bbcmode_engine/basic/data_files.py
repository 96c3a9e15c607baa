"""BASIC's keywords for files, from OPENIN to CLOSE#."""

from oaknut.basic import pack_float5, unpack_float5

from bbcmode_engine.basic.operands import pop_value, push_value
from bbcmode_engine.basic.state import Basic
from bbcmode_engine.beeb.os.dfs.calls import END_OF_FILE_BYTE
from bbcmode_engine.beeb.os.dfs.channel import Channel
from bbcmode_engine.beeb.os.dfs.filing import FOR_INPUT, FOR_OUTPUT, FOR_UPDATE, FilingSystem

_OPENING_MODES = {"OPENIN": FOR_INPUT, "OPENOUT": FOR_OUTPUT, "OPENUP": FOR_UPDATE}
# PRINT# writes one of these bytes before each value. INPUT# takes any from &80 up for a real.
_STRING, _INTEGER, _REAL, _FIRST_REAL = 0x00, 0x40, 0xFF, 0x80


def execute_file_op(basic: Basic, filing: FilingSystem, word: str) -> None:
    """Execute one of `FILE_WORDS`. PRINT# and INPUT# leave their channel on the stack."""
    if word in _OPENING_MODES:
        name = filing.name_in(pop_value(basic).partition("\r")[0])
        push_value(basic, filing.open(name, _OPENING_MODES[word]))
    elif word == "INPUT":
        push_value(basic, _read_value(filing.channel(_channel_below_top(basic))))
    elif word == "PRINT":
        filing.put(_channel_below_top(basic), _encode_value(pop_value(basic)))
    elif word == "BPUT":
        byte = pop_value(basic) & 0xFF
        filing.put(pop_value(basic) & 0xFF, bytes([byte]))
    elif word == "PTR=":
        pointer = pop_value(basic)
        if number := pop_value(basic) & 0xFF:  # OSARGS gives channel 0 other meanings.
            filing.seek(number, pointer)
    elif word == "CLOSE":
        filing.close(pop_value(basic) & 0xFF)
    else:
        push_value(basic, _evaluate(word, filing, pop_value(basic) & 0xFF))


def _channel_below_top(basic: Basic) -> int:
    return int(basic.values[basic.top - 1]) & 0xFF


def _evaluate(word: str, filing: FilingSystem, number: int) -> int:
    """Evaluate BGET#, EOF#, EXT# or PTR#."""
    if word in ("EXT", "PTR") and not number:
        return 0
    channel = filing.channel(number)
    if word == "BGET":
        return _read_bytes(channel, 1)[0]
    if word == "EOF":
        return -1 if channel.is_at_end else 0
    return len(channel.content) if word == "EXT" else channel.pointer


def _read_bytes(channel: Channel, count: int) -> bytes:
    found = (channel.get() for _ in range(count))
    return bytes(END_OF_FILE_BYTE if byte is None else byte for byte in found)


def _encode_value(value: int | float | str) -> bytes:
    """Return a value as PRINT# writes it: a byte for its type, then its bytes in reverse order."""
    if isinstance(value, str):
        return bytes([_STRING, len(value)]) + value[::-1].encode("latin-1")
    if isinstance(value, int):
        return bytes([_INTEGER]) + value.to_bytes(4, signed=True)
    return bytes([_REAL]) + bytes(pack_float5(value))[::-1]


def _read_value(channel: Channel) -> int | float | str:
    """Read a value that PRINT# wrote."""
    [kind] = _read_bytes(channel, 1)
    if kind == _STRING:
        [length] = _read_bytes(channel, 1)
        return _read_bytes(channel, length)[::-1].decode("latin-1")
    if kind < _FIRST_REAL:
        return int.from_bytes(_read_bytes(channel, 4), signed=True)
    return float(unpack_float5(_read_bytes(channel, 5)[::-1]))

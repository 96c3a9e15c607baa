"""OSWRCH, which sends a byte to the screen, the transcript and any *SPOOL file."""

from bbcmode_engine.beeb.computer import OUTPUT_BUFFER_BYTES, Computer
from bbcmode_engine.beeb.machine import ask_for_attention
from bbcmode_engine.beeb.memory import word_at
from bbcmode_engine.beeb.os import vdu
from bbcmode_engine.beeb.os.addresses import DEFAULT_WRCHV, Vector
from bbcmode_engine.jit import kernel

LINE_FEED, RETURN = 10, 13
TRANSCRIPT, SPOOL, DIVERTED = range(3)  # the rows of `Computer.outputs`
_NO_SCREEN, _NO_SPOOL = 2, 16  # bits of `Computer.output_streams`, which *FX 3 sets


@kernel
def _buffer(computer: Computer, row: int, byte: int) -> None:
    """Keep a byte for Python, which must collect it before the buffer can fill."""
    length = computer.output_lengths[row]
    if length < OUTPUT_BUFFER_BYTES:
        computer.outputs[row, length] = byte
        computer.output_lengths[row] = length + 1
    if length > OUTPUT_BUFFER_BYTES // 2:
        ask_for_attention(computer)


@kernel
def oswrch(computer: Computer, byte: int) -> None:
    """Carry out the OS's own routine, which is what the OSWRCH vector points to by default."""
    computer.bytes_sent += 1
    if not computer.queue_position and (byte >= vdu.FIRST_CHARACTER or byte == LINE_FEED):
        computer.characters_sent += 1
        if not computer.is_transcript_paused:
            _buffer(computer, TRANSCRIPT, byte)
    if not computer.output_streams & _NO_SCREEN:
        vdu.write(computer, byte)
    if computer.spool_channel and not computer.output_streams & _NO_SPOOL:
        _buffer(computer, SPOOL, byte)


@kernel
def is_diverted(computer: Computer) -> bool:
    """Return whether a program has put a routine of its own on the OSWRCH vector."""
    return word_at(computer, Vector.WRCHV.value) != DEFAULT_WRCHV


@kernel
def send(computer: Computer, byte: int) -> None:
    """Call OSWRCH for the language or the OS itself.

    Machine code cannot be run from here. So if the vector is diverted, the byte waits until the
    current statement ends.
    """
    if is_diverted(computer):
        _buffer(computer, DIVERTED, byte)
        ask_for_attention(computer)
    else:
        oswrch(computer, byte)


def send_text(computer: Computer, text: str) -> None:
    """Print text, in which "\\n" stands for a line feed and a carriage return."""
    for byte in text.replace("\n", "\n\r").encode("latin-1"):
        send(computer, byte)


def take_output(computer: Computer, row: int) -> bytes:
    """Empty one of the buffers in `Computer.outputs`, and return what it held."""
    content = computer.outputs[row, : computer.output_lengths[row]].tobytes()
    computer.output_lengths[row] = 0
    return bytes(content)

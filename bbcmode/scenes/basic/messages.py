"""The sentences that tell a user how a program ended, and what it did that is not emulated."""

from bbcmode_engine.basic.interpreter import Ending, NoteUse
from bbcmode_engine.beeb.machine import Note

# What a report says for each value of the statistic "ended".
_OUTCOMES = {
    None: "has reached line {line}",
    "end": "ran to its end",
    "stop": "reached STOP in line {line}",
    "key": "ran normally as far as line {line}, where it waits for a key",
    "time": "reached the time limit in line {line}",
    "error": "stopped at an error in line {line}",
    "refused": "stopped at an unsupported feature in line {line}",
}
_NOTES = {
    Note.PEEK: "Reading &{:X}, or any other part of a ROM, a chip or the ROMs' private workspace, "
    "does not give real values",
    Note.POKE: "Writing to &{:X}, or any other part of a chip or the ROMs' private workspace, "
    "does not have its real effect",
    Note.DISPLAY: "Programming the video chips does not change the picture",
    Note.SOUND: "SOUND is not played",
    Note.ENVELOPE: "ENVELOPE is ignored",
    Note.ANALOGUE_PORT: "ADVAL finds no joystick or other device plugged in",
    Note.PAGED_MODE: "Paged mode, from VDU 14, does not wait for Shift",
    Note.OTHER_STREAM: "There is no serial port or printer, and their buffers stay empty",
    Note.OTHER_FILING_SYSTEM: "There is no tape or ROM filing system, so the disc is used instead",
    Note.VECTOR: "The routine on the vector at &{:X} is called by machine code, but not by BASIC's "
    "keywords or by the OS itself",
    Note.FOLDER_CATALOGUE: "The catalogue is made from the program's folder, so its order and "
    "sectors are not a real disc's",
    Note.DISC_WORKSPACE: "The disc is used after the program has taken &{:X}, which DFS needs. "
    "A real machine would probably fail",
    Note.MEMORY_AS_BUFFER: "On a real machine, *COMPACT and *COPY overwrite the program. "
    "Here they do not",
}


def describe_outcome(ending: Ending | None, line: int) -> str:
    """Return the words that follow "The program" in a report."""
    outcome = _OUTCOMES[ending.why if ending else None]
    if ending and ending.command is not None:
        outcome = outcome.replace("line {line}", "a command at the prompt")
    return outcome.format(line=line)


def describe_passed_error(ending: Ending) -> str:
    """Return the sentences for an error after which the machine had more to type."""
    place = (
        f"at line {ending.line}"
        if ending.command is None
        else f"in the command {ending.command.strip()}"
    )
    return f"{ending.message} {place}. The machine then went on with what it had left to type."


def describe_note(kind: Note, use: NoteUse) -> str:
    """Return the sentence for the first use of something that is not emulated."""
    return f"{_NOTES[kind].format(use.detail)} (first at line {use.line})."


def describe_failure(ending: Ending, line: str) -> str:
    """Return the message for an error or a refusal, given the text of its line if there is one."""
    problem = f"{ending.message} is not supported," if ending.why == "refused" else ending.message
    if ending.command is not None:
        return f"{problem} in the command {ending.command.strip()}"
    if not line:
        return problem.removesuffix(",")
    return f"{problem} at line {ending.line}\n{line.replace('`', '£')}"

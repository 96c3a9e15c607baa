"""Edits the program in memory, as NEW, OLD, DELETE and typing a numbered line do."""

from bbcmode_engine.basic.text import EMPTY_PROGRAM, LINE_HEADER, scan_lines
from bbcmode_engine.basic.tokeniser import MAX_LINE_BYTES, encode_line
from bbcmode_engine.basic.workspace import HIMEM, TOP, Workspace
from bbcmode_engine.beeb.errors import Fault, MachineError


def find_top(workspace: Workspace) -> None:
    """Set TOP to the end of the program at PAGE, or raise "Bad program" if that is damaged."""
    _, top = scan_lines(bytes(workspace.raw), workspace.page)
    if top is None:
        raise MachineError(Fault.BAD_PROGRAM)
    workspace.set_word(TOP, top)


def new_program(workspace: Workspace) -> None:
    """Execute NEW, which only marks the first line as the end."""
    workspace.raw[workspace.page : workspace.page + len(EMPTY_PROGRAM)] = EMPTY_PROGRAM
    find_top(workspace)


def restore_program(workspace: Workspace) -> None:
    """Execute OLD. The first line's number comes back without its high byte."""
    workspace.raw[workspace.page + 1] = 0
    find_top(workspace)


def replace_lines(workspace: Workspace, first: int, last: int, tokens: str = "") -> None:
    """Delete the lines from `first` to `last`, and insert any `tokens` as line `first`."""
    find_top(workspace)
    raw, top = workspace.raw, workspace.word(TOP)
    lines, _ = scan_lines(bytes(raw), workspace.page)
    end_marker = top - len(EMPTY_PROGRAM)
    start = next((line.start for line in lines if line.number >= first), end_marker)
    end = next(
        (line.start for line in lines if line.start >= start and line.number > last), end_marker
    )
    if LINE_HEADER + len(tokens) > MAX_LINE_BYTES:
        raise MachineError(Fault.LINE_SPACE)
    rest = (encode_line(first, tokens) if tokens else b"") + bytes(raw[end:top])
    if tokens and start + len(rest) > workspace.word(HIMEM):
        raise MachineError(Fault.LINE_SPACE)
    raw[start : start + len(rest)] = rest
    workspace.set_word(TOP, start + len(rest))

"""`bbcmode run`: runs a scene in a window, in the terminal or with no display."""

import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bbcmode.cli import common
from bbcmode.core import console
from bbcmode.core.errors import Error, OptionError, ProgramError
from bbcmode.core.option_kinds import Integer, Number, OptionKind
from bbcmode.core.options import Option
from bbcmode.core.progress import elapsed_time_display
from bbcmode.files.output import FIGURE_SUFFIXES, check_output, unused_name
from bbcmode.scenes.contract.capabilities import Interactive
from bbcmode.scenes.contract.scene import MAX_STEP, Scene

if TYPE_CHECKING:
    from bbcmode.runs.result import Result
    from bbcmode.scenes.contract.simulation import Simulation

_MAX_TRANSCRIPT_LINES = 500
_MAX_TRANSCRIPT_CHARACTERS = 80 * _MAX_TRANSCRIPT_LINES
_MIN_HASH_DIGITS = 12  # as many as messages quote


class _Speed(Number):
    """A playback speed: a number, or "max" for infinity."""

    metavar = "N|max"

    def check(self, value: str) -> float:
        try:
            return math.inf if value.lower() == "max" else super().check(value)
        except ValueError as error:
            raise ValueError(f"{error}, or max") from None


class _Hash(OptionKind):
    """A SHA-256 hash in hexadecimal, or the start of one."""

    metavar = "HASH"

    def check(self, value: str) -> str:
        if not re.fullmatch("[0-9a-fA-F]+", value.strip()):
            raise ValueError("a hash in hexadecimal, as a run prints it")
        return value.strip().lower()


_SPEED = Option(
    "speed",
    _Speed(0.01, 1e6),
    None,
    "Playback speed, as a multiple of a real BBC Micro Model B's. For a scene that never ran on "
    "one, it is a multiple of the default speed. max is as fast as possible.",
)
_STEP = Option(
    "step",
    Integer(0, MAX_STEP),
    None,
    "Stop after this many steps, such as triangles, particles or BASIC statements.",
)
_EXPECT = Option(
    "expect",
    _Hash(),
    None,
    "Exit with status 1 unless the run has this hash or display hash. Its first "
    f"{_MIN_HASH_DIGITS} digits are enough.",
)


@click.command(params=[common.flag_for(_STEP), common.flag_for(_EXPECT)])
@common.headless_option
@click.option("--terminal", is_flag=True, help="Draw the run in the terminal, not in a window.")
@click.option(_SPEED.flag, "speed_text", metavar=_SPEED.kind.metavar, help=_SPEED.help)
@common.output_option("Save the finished run as .png, .gif, .npy and so on. May be repeated.")
@click.option(
    "--plot", type=common.PATH, metavar="FILE", help="Save the run's charts as .png, .svg or .pdf."
)
@common.json_option
def run(
    scene_class: type[Scene],
    options: dict[str, Any],
    step: str | None,
    expect: str | None,
    headless: bool,
    terminal: bool,
    speed_text: str | None,
    outputs: tuple[Path, ...],
    plot: Path | None,
    as_json: bool,
) -> None:
    """Run a scene or a BBC BASIC program, with or without a window.

    Example: bbcmode run london --level 3 --choice random --headless -o london.png
    """
    from bbcmode.viewers import launcher
    from bbcmode_engine.background import run_interruptibly

    scene = scene_class(**options)
    speed = _SPEED.check(speed_text)
    last_step, expected_hash = _STEP.check(step), _EXPECT.check(expect)
    _check_display_flags(headless, terminal, as_json, speed)
    _check_files(scene, outputs, plot)
    common.announce_compiling()
    for notice in scene.notices():
        console.print_notice(notice)

    if terminal or (not headless and launcher.has_display()):
        scene, simulation = launcher.watch(scene, speed, terminal, last_step)
        has_transcript = simulation.finished and isinstance(simulation, Interactive)
        if not any([outputs, plot, as_json, has_transcript, expected_hash]):
            return
    else:
        with elapsed_time_display("Starting"):
            simulation = run_interruptibly(scene.start)
        if not headless:
            outputs = outputs or (unused_name(scene.name, ".png"),)
            _check_files(scene, outputs, None)
            console.print_notice(f"There is no display, so the run will be saved as {outputs[0]}.")

    result = _finish(scene, simulation, last_step, needs_stats=not terminal)
    _check_files(scene, outputs, plot)  # Only now is it known which files a program reads.
    with elapsed_time_display("Saving"):
        for path in outputs:
            result.save(path)
        if plot:
            result.plot(plot)
    _report(scene, result, as_json, terminal)
    if result.error:
        raise ProgramError(result.error)
    if expected_hash:
        _check_hash(result, expected_hash)


def _check_files(scene: Scene, outputs: tuple[Path, ...], plot: Path | None) -> None:
    """Raise an error if any of the files to be written cannot be, or is one of the inputs."""
    from bbcmode.runs.result import check_outputs

    check_outputs(outputs, scene)
    if plot:
        check_output(plot, FIGURE_SUFFIXES, scene.input_paths)


def _check_hash(result: "Result", expected: str) -> None:
    """Raise an error unless `expected` is either of a result's hashes, or the start of one."""
    if len(expected) < _MIN_HASH_DIGITS:
        raise Error(
            f"--expect needs at least {_MIN_HASH_DIGITS} digits. The hash is {result.hash}."
        )
    if not (result.hash.startswith(expected) or result.display_hash.startswith(expected)):
        raise Error(
            f"The run does not have the hash {expected}.\n"
            f"Its hash is {result.hash}, and its display hash is {result.display_hash}."
        )


def _check_display_flags(
    headless: bool, terminal: bool, as_json: bool, speed: float | None
) -> None:
    """Refuse flags that conflict, and warn of a speed that will be ignored."""
    if terminal and (headless or as_json):
        other_flag = "--json" if as_json else "--headless"
        raise OptionError(f"Give --terminal or {other_flag}, not both.")
    if headless and speed not in (None, math.inf):
        console.print_notice("--speed is ignored, because a headless run goes at full speed.")


def _finish(
    scene: Scene, simulation: "Simulation", last_step: int | None, needs_stats: bool
) -> "Result":
    """Run a simulation to its end, or to `last_step`, and return the result."""
    from bbcmode.runs.result import run_to_result
    from bbcmode.runs.stepped_run import finish_with_progress
    from bbcmode_engine.background import run_interruptibly

    if last_step is not None and simulation.step > last_step:  # The user played on in the window.
        simulation = scene.start()
    finish_with_progress(simulation, None, in_thread=True, until=last_step)
    if last_step is not None and simulation.step < last_step:
        steps = console.format_count(simulation.step, simulation.step_name)
        console.print_notice(f"The run ended after {steps}, before it reached --step.")
    with elapsed_time_display("Finishing"):
        result = run_to_result(scene, simulation, last_step)
        if needs_stats:
            # Statistics can be slow, so compute and cache them here, where Ctrl-C is noticed.
            run_interruptibly(lambda: result.stats)
    return result


def _report(scene: Scene, result: "Result", as_json: bool, terminal: bool) -> None:
    """Print a run's notes, and then its result unless the terminal is showing its picture."""
    from bbcmode.runs.result import format_report

    already_printed = len(scene.notices())
    for note in result.notes[already_printed:]:
        console.print_notice(note)
    if as_json:
        common.print_result(result)
    elif not terminal:
        _print_transcript(result.transcript or "")
        click.echo(format_report(result))


def _print_transcript(transcript: str) -> None:
    """Print the output of a BASIC program, or only its end if it is very long."""
    if not transcript.strip():
        return
    text = transcript.rstrip("\n")
    last_lines = text.split("\n")[-_MAX_TRANSCRIPT_LINES:]
    tail = "\n".join(last_lines)[-_MAX_TRANSCRIPT_CHARACTERS:]
    if len(tail) < len(text):
        console.print_notice(
            "Only the end of the program's output is shown. To save all of it, add -o FILE.txt."
        )
    click.echo(console.escape_control_codes(tail) + "\n")


command = common.for_each_scene(run)

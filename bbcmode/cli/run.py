"""`bbcmode run`: runs a scene in a window, in the terminal or with no display."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bbcmode.cli import common
from bbcmode.core import console
from bbcmode.core.errors import OptionError, ProgramError
from bbcmode.core.option_kinds import Number
from bbcmode.core.options import Option
from bbcmode.core.progress import elapsed_time_display
from bbcmode.files.output import FIGURE_SUFFIXES, check_output, unused_name
from bbcmode.scenes.contract.capabilities import Interactive
from bbcmode.scenes.contract.scene import Scene

if TYPE_CHECKING:
    from bbcmode.runs.result import Result
    from bbcmode.scenes.contract.simulation import Simulation

_MAX_TRANSCRIPT_LINES = 500
_MAX_TRANSCRIPT_CHARACTERS = 80 * _MAX_TRANSCRIPT_LINES


class _Speed(Number):
    """A playback speed: a number, or "max" for infinity."""

    metavar = "N|max"

    def check(self, value: str) -> float:
        try:
            return math.inf if value.lower() == "max" else super().check(value)
        except ValueError as error:
            raise ValueError(f"{error}, or max") from None


_SPEED = Option(
    "speed",
    _Speed(0.01, 1e6),
    None,
    "Playback speed, as a multiple of a real BBC Micro Model B's. For a scene that never ran on "
    "one, it is a multiple of the default speed. max is as fast as possible.",
)


@click.command()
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
    from bbcmode.runs.result import check_outputs
    from bbcmode.viewers import launcher
    from bbcmode_engine.background import run_interruptibly

    scene = scene_class(**options)
    speed = _SPEED.check(speed_text)
    _check_display_flags(headless, terminal, as_json, speed)
    check_outputs(outputs, scene)
    if plot:
        check_output(plot, FIGURE_SUFFIXES, scene.input_paths)
    common.announce_compiling()
    for notice in scene.notices():
        console.print_notice(notice)

    if terminal or (not headless and launcher.has_display()):
        scene, simulation = launcher.watch(scene, speed, terminal)
        has_transcript = simulation.finished and isinstance(simulation, Interactive)
        if not any([outputs, plot, as_json, has_transcript]):
            return
    else:
        with elapsed_time_display("Starting"):
            simulation = run_interruptibly(scene.start)
        if not headless:
            outputs = outputs or (unused_name(scene.name, ".png"),)
            check_outputs(outputs, scene)
            console.print_notice(f"There is no display, so the run will be saved as {outputs[0]}.")

    result = _finish_and_save(scene, simulation, outputs, plot, needs_stats=not terminal)
    _report(scene, result, as_json, terminal)
    if result.error:
        raise ProgramError(result.error)


def _check_display_flags(
    headless: bool, terminal: bool, as_json: bool, speed: float | None
) -> None:
    """Refuse flags that conflict, and warn of a speed that will be ignored."""
    if terminal and (headless or as_json):
        other_flag = "--json" if as_json else "--headless"
        raise OptionError(f"Give --terminal or {other_flag}, not both.")
    if headless and speed not in (None, math.inf):
        console.print_notice("--speed is ignored, because a headless run goes at full speed.")


def _finish_and_save(
    scene: Scene,
    simulation: "Simulation",
    outputs: tuple[Path, ...],
    plot: Path | None,
    needs_stats: bool,
) -> "Result":
    """Run a simulation to its end, write the files that were asked for, and return the result."""
    from bbcmode.runs.result import run_to_result
    from bbcmode.runs.stepped_run import finish_with_progress
    from bbcmode_engine.background import run_interruptibly

    finish_with_progress(simulation, None, in_thread=True)
    with elapsed_time_display("Finishing"):
        result = run_to_result(scene, simulation)
        if needs_stats:
            # Statistics can be slow, so compute and cache them here, where Ctrl-C is noticed.
            run_interruptibly(lambda: result.stats)
        for path in outputs:
            result.save(path)
        if plot:
            result.plot(plot)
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

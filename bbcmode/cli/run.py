"""`bbcmode run`."""

import math
from pathlib import Path
from typing import Any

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


class _Speed(Number):
    metavar = "N|max"

    def check(self, value: str) -> float:
        try:
            return math.inf if value.lower() == "max" else super().check(value)
        except ValueError as wanted:
            raise ValueError(f"{wanted}, or max") from None


_MOST_LINES = 500
_SPEED = Option(
    "speed", _Speed(0.01, 1e6), None, "Play at this many times a Model B's pace, or the usual one."
)


@click.command()
@common.headless_option
@click.option("--terminal", is_flag=True, help="Draw the run in the terminal.")
@click.option(_SPEED.flag, metavar=_SPEED.kind.metavar, help=_SPEED.help)
@common.output_option("Save the finished run as .png, .gif, .npy and so on. May be repeated.")
@click.option("--plot", type=common.PATH, metavar="FILE", help="Save the run's charts.")
@common.json_option
def run(
    kind: type[Scene],
    options: dict[str, Any],
    headless: bool,
    terminal: bool,
    speed: str | None,
    outputs: tuple[Path, ...],
    plot: Path | None,
    as_json: bool,
) -> None:
    """Run a scene, in a window or headless.

    Example: bbcmode run london --level 3 --choice random --headless -o london.png
    """
    from bbcmode.runs.result import check_outputs, format_report, run_to_result
    from bbcmode.runs.stepped_run import finish_with_progress
    from bbcmode.viewers import launcher
    from bbcmode_engine.background import run_interruptibly

    scene = kind(**options)
    pace = _SPEED.check(speed)
    if terminal and (headless or as_json):
        raise OptionError(f"Give --terminal or {'--json' if as_json else '--headless'}, not both.")
    if headless and pace not in (None, math.inf):
        console.print_notice(
            "--speed paces a window or a terminal. A headless run goes at full speed."
        )
    check_outputs(outputs, scene)
    if plot:
        check_output(plot, FIGURE_SUFFIXES, scene.input_paths)
    common.announce_compiling()
    for text in scene.notices():
        console.print_notice(text)

    if terminal or (not headless and launcher.has_display()):
        scene, simulation = launcher.watch(scene, pace, terminal)
        if not (
            outputs
            or plot
            or as_json
            or (simulation.finished and isinstance(simulation, Interactive))
        ):
            return
    else:
        with elapsed_time_display("Starting"):
            simulation = run_interruptibly(scene.start)
        if not headless:
            outputs = outputs or (unused_name(scene.name, ".png"),)
            check_outputs(outputs, scene)
            console.print_notice(f"There is no display, so the result goes to {outputs[0]}.")

    finish_with_progress(simulation, None, in_thread=True)
    with elapsed_time_display("Finishing"):
        result = run_to_result(scene, simulation)
        if not terminal:
            run_interruptibly(lambda: result.stats)  # They are kept, for printing below.
        for path in outputs:
            result.save(path)
        if plot:
            result.plot(plot)
    for text in result.notes[len(scene.notices()) :]:
        console.print_notice(text)
    if as_json:
        common.print_result(result)
    elif not terminal:
        _print_transcript(result.transcript or "")
        click.echo(format_report(result))
    if result.error:
        raise ProgramError(result.error)


def _print_transcript(transcript: str) -> None:
    if not transcript.strip():
        return
    lines = transcript.rstrip("\n").split("\n")
    shown = "\n".join(lines[-_MOST_LINES:])[-80 * _MOST_LINES :]
    if len(shown) < len(transcript.rstrip("\n")):
        console.print_notice("This is the end of what it printed. For the whole, add -o FILE.txt.")
    click.echo(console.escape_control_codes(shown) + "\n")


command = common.for_each_scene(run)

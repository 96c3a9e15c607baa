"""The command line, with one module for each command.

Each command imports what it needs only when it is run, so that --help does not wait for numpy.
"""

import atexit
import gc
import io
import os
import sys
from typing import Any, NoReturn

import click

from bbcmode.cli import compare, disc, fit, listing, map, measure, run, scenes, show, sweep, verify
from bbcmode.cli.common import DefaultingGroup
from bbcmode.core.console import print_notice
from bbcmode.core.errors import Error, OptionError, command_line_messages
from bbcmode.scenes.registry import SCENES


class _MainGroup(DefaultingGroup):
    """The top-level command, which suggests `run` if a scene is named in place of a command."""

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        name = args[0]
        if name in SCENES and not ctx.resilient_parsing:
            ctx.fail(f"{name!r} is a scene, not a command. Try 'bbcmode run {name}'.")
        return super().resolve_command(ctx, args)


@click.group(
    cls=_MainGroup, default="run", context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="bbcmode", message="bbcmode %(version)s")
def bbcmode() -> None:
    """Run Batty and Longley's fractal city models on an emulated BBC Micro.

    Each model is called a scene. With no command, bbcmode runs the London scene in a window.

    Example: bbcmode run dla --modern
    """


for _module in run, scenes, compare, verify, listing, disc, show, map, fit, measure, sweep:
    bbcmode.add_command(_module.command)


def _abandon_threads(status: int) -> None:
    """Exit at once if a background thread will not stop.

    Python's normal shutdown would crash a thread that is still compiling or running a kernel.
    """
    background = sys.modules.get("bbcmode_engine.background")
    if background and not background.join_background_threads():
        os._exit(status or 0)


@command_line_messages()
def main() -> NoReturn:
    """Run the command line, and report any expected error without a traceback.

    The exit status is 0 for success, 1 for a failure, 2 for wrong usage and 130 for Ctrl-C.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A file's name may have characters that a legacy Windows code page cannot encode.
        sys.stdout.reconfigure(errors="backslashreplace")
    # Imports create many long-lived objects. At the default threshold, the garbage collector would
    # spend a tenth of a run's time scanning them.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    try:
        status = bbcmode.main(prog_name="bbcmode", standalone_mode=False)
        sys.stdout.flush()
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "bbcmode"
        print_notice(f"Error: {error.format_message()}\nSee '{command} --help'.")
        status = 2
    except Error as error:
        print_notice(f"Error: {error}")
        status = 2 if isinstance(error, OptionError) else 1
    except (click.Abort, KeyboardInterrupt):
        print_notice("Interrupted.")
        status = 130
    except MemoryError:
        print_notice("Error: This computer ran out of memory. Ask for a smaller run.")
        status = 1
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            print_notice(f"Error: {error}")
        # Python flushes standard output again as it exits, which would repeat the error.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    atexit.register(_abandon_threads, status)
    sys.exit(status)

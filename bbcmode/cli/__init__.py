"""The command line. A command imports its work, and so numpy, only when it is run."""

import atexit
import gc
import io
import os
import sys
from typing import NoReturn

import click

from bbcmode.cli import compare, disc, fit, listing, map, measure, run, scenes, show, sweep, verify
from bbcmode.cli.common import DefaultingGroup
from bbcmode.core.console import print_notice
from bbcmode.core.errors import Error, OptionError, command_line_messages


@click.group(
    cls=DefaultingGroup, default="run", context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="bbcmode", message="bbcmode %(version)s")
def bbcmode() -> None:
    """Batty and Longley's fractal cities on an emulated BBC Micro.

    With no command, it runs London in a window.

    Example: bbcmode run dla --modern
    """


for _module in run, scenes, compare, verify, listing, disc, show, map, fit, measure, sweep:
    bbcmode.add_command(_module.command)


def _abandon_threads(status: int) -> None:
    """An orderly exit would crash under a thread that is still compiling, or in a kernel."""
    background = sys.modules.get("bbcmode_engine.background")
    if background and not background.join_background_threads():
        os._exit(status or 0)


@command_line_messages()
def main() -> NoReturn:
    """Exit with 0, 1 for a failure or 2 for wrong usage, and never with a traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # A legacy code page lacks most names' letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    # Imports make a great many objects that all live on. Looking through them is a tenth of a run.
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
        # Python flushes standard output again as it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    atexit.register(_abandon_threads, status)
    sys.exit(status)

"""Options that several commands share, and the code that makes a subcommand for each scene."""

import contextlib
import functools
import inspect
import json
import sys
import tempfile
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.shell_completion import CompletionItem

from bbcmode.core.console import format_key_values, print_notice
from bbcmode.core.errors import OptionError
from bbcmode.core.option_kinds import File, OptionKind, Switch
from bbcmode.core.options import Option, Options, declared_options
from bbcmode.scenes.contract.capabilities import HasCatalogue
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import (
    BASIC_SCENE,
    DEFAULT_SCENE,
    SCENES,
    is_program_argument,
    load_scene_class,
)

if TYPE_CHECKING:
    from bbcmode.runs.result import Result

PATH = click.Path(path_type=Path, readable=False)
# Options of a scene that have no effect on its BASIC listing.
NOT_FOR_BASIC = "modern", "size", "palette", "crt", "threads", "mesh", "layer"
_EXAMPLE_FLAGS = {
    "run": "--seed 7 --headless -o picture.png",
    "compare": "-o figure.png",
    "listing": "--level 2",
    "disc": "--level 2 -o city.ssd",
    "sweep": "--runs 10 -o runs.csv",
}
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the result as one JSON object."
)
headless_option = click.option("--headless", is_flag=True, help="Do not open a window.")


def output_option(
    help: str, stdout_suffix: str = ".png", required: bool = False
) -> Callable[[Any], Any]:
    """Return a decorator that adds the repeatable -o option, whose paths arrive as `outputs`.

    `-o -` writes to standard output, in the format of `stdout_suffix`.
    """

    def replace_dash(
        context: click.Context, _: object, paths: tuple[Path, ...]
    ) -> tuple[Path, ...]:
        if context.resilient_parsing or Path("-") not in paths:
            return paths
        temporary = context.with_resource(_stdout_as_file(stdout_suffix))
        return tuple(temporary if path == Path("-") else path for path in paths)

    return click.option(
        "-o",
        "--output",
        "outputs",
        type=PATH,
        metavar="FILE",
        multiple=True,
        required=required,
        callback=replace_dash,
        help=f"{help} Use '-o -' to write the {stdout_suffix} file to standard output.",
    )


@contextlib.contextmanager
def _stdout_as_file(suffix: str) -> Iterator[Path]:
    """Yield a temporary path, and afterwards copy that file to standard output.

    Anything that is printed in the meantime goes to standard error.
    """
    if sys.stdout.isatty() and suffix not in (".csv", ".json"):
        raise OptionError(
            f"'-o -' would write a {suffix} file to the terminal. "
            "Pipe it to another command, or give a file name."
        )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"output{suffix}")
        with contextlib.redirect_stdout(sys.stderr):
            yield path
        if path.exists():
            sys.stdout.buffer.write(path.read_bytes())


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, indent=2))


def print_result(result: "Result") -> None:
    """Print a run's result as JSON. A BASIC program's includes its output, notes and error."""
    keys = ["scene", "options", "hash", "stats", "display_hash", "step", "finished"]
    if result.transcript is not None:
        keys += ["transcript", "notes", "error"]
    print_json({key: getattr(result, key) for key in keys})


class DefaultingGroup(click.Group):
    """A group of commands that runs its `default` command when none is named."""

    def __init__(self, *arguments: Any, default: str, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self._default = default

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        group_flags = [flag for parameter in self.get_params(ctx) for flag in parameter.opts]
        lacks_command = not args or (args[0].startswith("-") and args[0] not in group_flags)
        if lacks_command and not ctx.resilient_parsing:
            args = [self._default, *args]
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        """Return the commands in the order that they were added, which click would sort."""
        return list(self.commands)


class _SceneGroup(DefaultingGroup):
    """A command whose subcommands are scenes. A scene is imported only when it is named."""

    scenes: Collection[str]
    make_command: Callable[[type[Scene]], click.Command]
    for_files: click.Command | None  # what to run if a file is named in place of a scene

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Parse the arguments, of which the first may be a file in place of a scene."""
        first = next((word for word in args if word not in ("--json", "--headless")), "")
        if not first.startswith("-"):
            if self.for_files and "." in first:
                args = [str(self.for_files.name), *args]
            elif is_program_argument(first) and not ctx.resilient_parsing:
                args.remove(first)
                args = [BASIC_SCENE, "--program", first, *args]
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.scenes)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if self.for_files and name == self.for_files.name:
            return self.for_files
        return self.make_command(load_scene_class(name)) if name in self.scenes else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, SCENES[name].summary) for name in self.scenes])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        names = (name for name in self.scenes if name.startswith(incomplete))
        items = [CompletionItem(name, help=SCENES[name].summary) for name in names]
        return items + click.Command.shell_complete(self, ctx, incomplete)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        name = args[0]
        is_known = name in self.scenes or (self.for_files and name == self.for_files.name)
        if not (is_known or ctx.resilient_parsing):
            ctx.fail(f"'{self.name}' has no scene {name!r}. Choose from {', '.join(self.scenes)}.")
        return super().resolve_command(ctx, args)


def for_each_scene(
    template: click.Command,
    scenes: Collection[str] = SCENES,
    leave_out: Collection[str] = (),
    for_files: click.Command | None = None,
    own_flags: Callable[[type[Scene]], list[click.Option]] = lambda scene_class: [],
) -> click.Group:
    """Return a group that has a copy of the `template` command for each of these scenes.

    Each copy has a flag for every option of its scene that is not in `leave_out`, and any that
    `own_flags` returns for that scene. The template's callback is given the scene's class and
    options before its own arguments. `for_files` is run if a file is named in place of a scene.
    """
    group = _SceneGroup(
        template.name,
        help=template.help,
        default=DEFAULT_SCENE,
        subcommand_metavar="SCENE [SCENE'S OPTIONS]",
        epilog=f"For a scene's options, see 'bbcmode {template.name} SCENE --help'.",
        context_settings={"max_content_width": 110},
    )
    group.scenes = scenes
    group.for_files = for_files
    group.make_command = lambda scene_class: _make_scene_command(
        template, scene_class, leave_out, own_flags(scene_class)
    )
    return group


def _make_scene_command(
    template: click.Command,
    scene_class: type[Scene],
    leave_out: Collection[str],
    extra_flags: list[click.Option],
) -> click.Command:
    """Return the `template` command for one scene, with that scene's options as flags."""
    excluded = {*leave_out, *(parameter.name for parameter in template.params)}
    all_options = scene_class.preset_option(), *declared_options(scene_class)
    scene_options = [option for option in all_options if option.name not in excluded]

    def callback(**values: Any) -> Any:
        scene_values = {option.name: values.pop(option.name) for option in scene_options}
        options = scene_class.expand_preset(scene_values)
        if issubclass(scene_class, HasCatalogue) and values.pop("list"):
            catalogue = scene_class.catalogue(options)
            if values.get("as_json"):
                print_json(catalogue)
            else:
                click.echo(format_key_values(catalogue))
            return None
        assert template.callback
        return template.callback(scene_class, options, **values)

    flags = extra_flags + [flag_for(option, is_scene_option=True) for option in scene_options]
    if issubclass(scene_class, HasCatalogue):
        list_help = "List the built-in figures, or those in the given file, instead of running."
        flags.append(click.Option(["--list"], is_flag=True, help=list_help))
    example_flags = _EXAMPLE_FLAGS[str(template.name)]
    return click.Command(
        scene_class.name,
        callback=callback,
        params=[*flags, *template.params],
        help=f"{SCENES[scene_class.name].summary}\n\n{inspect.getdoc(scene_class)}",
        epilog=f"Example: bbcmode {template.name} {scene_class.name} {example_flags}",
    )


def with_flags(declaration: type[Options]) -> Callable[[click.Command], click.Command]:
    """Return a decorator that gives a command a flag for each of these options."""

    def add(command: click.Command) -> click.Command:
        command.params[:0] = map(flag_for, declared_options(declaration))
        return command

    return add


def flag_for(option: Option, is_scene_option: bool = False) -> click.Option:
    """Return the command-line flag for an option.

    Its value is left as text, so that the option checks it just as it would a value from Python.
    """
    if isinstance(option.kind, Switch):
        if is_scene_option:
            # The default is None so that a preset can set the switch. --no-NAME overrides that.
            on_and_off = f"{option.flag}/--no-{option.flag.removeprefix('--')}"
            return click.Option([on_and_off], is_flag=True, default=None, help=option.help)
        return click.Option([option.flag], is_flag=True, default=option.default, help=option.help)
    return click.Option(
        [option.flag],
        metavar=option.kind.metavar,
        help=option.help + _describe_defaults(option),
        multiple=option.kind.repeatable,
        # click gives an empty tuple for a repeatable flag that was not used.
        callback=lambda context, flag, value: None if value == () else value,
        shell_complete=functools.partial(_complete_value, option.kind),
    )


def _describe_defaults(option: Option) -> str:
    """Return the text that follows an option's help, such as "  [default: 4]"."""
    defaults = []
    if option.default is not None:
        defaults.append(f"default: {option.kind.to_json(option.default)}")
    if option.modern_default is not None:
        defaults.append(f"modern default: {option.kind.to_json(option.modern_default)}")
    return f"  [{'; '.join(defaults)}]" if defaults else ""


def _complete_value(
    kind: OptionKind, context: object, parameter: object, prefix: str
) -> list[CompletionItem]:
    """Return the shell's completions for a value: its named choices, or failing those a file."""
    names = [name for name in getattr(kind, "names", ()) if name.startswith(prefix)]
    if not names and isinstance(kind, File):
        return [CompletionItem(prefix, "file")]
    return [CompletionItem(name) for name in names]


def announce_compiling() -> None:
    """Arrange for a notice to be printed the first time that numba has to compile anything."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        """A listener that prints the notice when the first compilation starts."""

        has_announced = False

        def on_start(self, _: Any) -> None:
            if not self.has_announced:
                print_notice("Compiling the model for its first use. Later runs will start faster.")
            self.has_announced = True

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Announcer())

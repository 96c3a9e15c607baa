"""What the commands share: flags made from scenes, and the usual options."""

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
NOT_FOR_BASIC = "modern", "size", "palette", "crt", "threads", "mesh", "layer"
_EXAMPLES = {
    "run": "--seed 7 --headless -o picture.png",
    "compare": "-o figure.png",
    "listing": "--level 2",
    "disc": "--level 2 -o city.ssd",
    "sweep": "--runs 10 -o runs.csv",
}
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
headless_option = click.option("--headless", is_flag=True, help="Open no window.")


def output_option(help: str, usual: str = ".png", required: bool = False) -> Callable[[Any], Any]:
    """A dash is standard output, in the `usual` format."""

    def paths(context: click.Context, _: object, given: tuple[Path, ...]) -> tuple[Path, ...]:
        if context.resilient_parsing or Path("-") not in given:
            return given
        piped = context.with_resource(_piped_out(usual))
        return tuple(piped if path == Path("-") else path for path in given)

    return click.option(
        "-o",
        "--output",
        "outputs",
        type=PATH,
        metavar="FILE",
        multiple=True,
        required=required,
        callback=paths,
        help=f"{help} A - sends the {usual} to standard output.",
    )


@contextlib.contextmanager
def _piped_out(ending: str) -> Iterator[Path]:
    """Meanwhile the report goes to standard error."""
    if sys.stdout.isatty() and ending not in (".csv", ".json"):
        raise OptionError(f"-o - would write a {ending} to the terminal. Pipe it, or name a file.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"output{ending}")
        with contextlib.redirect_stdout(sys.stderr):
            yield path
        if path.exists():
            sys.stdout.buffer.write(path.read_bytes())


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, indent=2))


def print_result(result: "Result") -> None:
    keys = "scene", "options", "hash", "stats"
    said = ("transcript", "notes", "error") if result.transcript is not None else ()
    print_json({key: getattr(result, key) for key in keys + said})


class DefaultingGroup(click.Group):
    """A group that takes one of its commands when none is named."""

    def __init__(self, *arguments: Any, default: str, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self._default = default

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        own_flags = [flag for parameter in self.get_params(ctx) for flag in parameter.opts]
        unnamed = not args or (args[0].startswith("-") and args[0] not in own_flags)
        if unnamed and not ctx.resilient_parsing:
            args = [self._default, *args]
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


class _SceneGroup(DefaultingGroup):
    """Imports a scene, and makes its command, only when that one is named."""

    scenes: Collection[str]
    command_for: Callable[[type[Scene]], click.Command]
    for_files: click.Command | None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        first = next((word for word in args if word not in ("--json", "--headless")), "")
        if self.for_files and "." in first and not first.startswith("-"):
            args = [str(self.for_files.name), *args]
        elif is_program_argument(first) and not first.startswith("-") and not ctx.resilient_parsing:
            args.remove(first)
            args = [BASIC_SCENE, "--program", first, *args]
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.scenes)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if self.for_files and name == self.for_files.name:
            return self.for_files
        return self.command_for(load_scene_class(name)) if name in self.scenes else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, SCENES[name].summary) for name in self.scenes])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        names = (name for name in self.scenes if name.startswith(incomplete))
        items = [CompletionItem(name, help=SCENES[name].summary) for name in names]
        return items + click.Command.shell_complete(self, ctx, incomplete)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        is_known = args[0] in self.scenes or (self.for_files and args[0] == self.for_files.name)
        if not (is_known or ctx.resilient_parsing):
            ctx.fail(f"{self.name} has no scene {args[0]!r}. It has {', '.join(self.scenes)}.")
        return super().resolve_command(ctx, args)


def for_each_scene(
    template: click.Command,
    scenes: Collection[str] = SCENES,
    leave_out: Collection[str] = (),
    for_files: click.Command | None = None,
    own_flags: Callable[[type[Scene]], list[click.Option]] = lambda scene: [],
) -> click.Group:
    """A command for each scene, whose callback gets the scene's class and options first."""
    group = _SceneGroup(
        template.name,
        help=template.help,
        default=DEFAULT_SCENE,
        subcommand_metavar="SCENE [SCENE'S OPTIONS]",
        epilog=f"For the options, see 'bbcmode {template.name} SCENE --help'.",
        context_settings={"max_content_width": 110},
    )
    group.scenes, group.for_files = scenes, for_files
    group.command_for = lambda scene: _scene_command(template, scene, leave_out, own_flags(scene))
    return group


def _scene_command(
    template: click.Command,
    scene: type[Scene],
    leave_out: Collection[str],
    first: list[click.Option],
) -> click.Command:
    taken = {*leave_out, *(parameter.name for parameter in template.params)}
    offered = scene.preset_option(), *declared_options(scene)
    declared = [option for option in offered if option.name not in taken]

    def callback(**values: Any) -> Any:
        options = scene.expand_preset({option.name: values.pop(option.name) for option in declared})
        if issubclass(scene, HasCatalogue) and values.pop("list"):
            catalogue = scene.catalogue(options)
            return (
                print_json(catalogue)
                if values.get("as_json")
                else click.echo(format_key_values(catalogue))
            )
        assert template.callback
        return template.callback(scene, options, **values)

    listing = click.Option(
        ["--list"], is_flag=True, help="List the built-in figures, or those in a file."
    )
    return click.Command(
        scene.name,
        callback=callback,
        params=[
            *first,
            *(flag_for(option, True) for option in declared),
            *[listing] * issubclass(scene, HasCatalogue),
            *template.params,
        ],
        help=f"{SCENES[scene.name].summary}\n\n{inspect.getdoc(scene)}",
        epilog=f"Example: bbcmode {template.name} {scene.name} {_EXAMPLES[str(template.name)]}",
    )


def with_flags(declaration: type[Options]) -> Callable[[click.Command], click.Command]:
    """Give a command a flag for each of these options."""

    def add(command: click.Command) -> click.Command:
        command.params[:0] = map(flag_for, declared_options(declaration))
        return command

    return add


def flag_for(option: Option, is_a_scenes: bool = False) -> click.Option:
    """Values stay text, for the scene to check as it would any caller's."""
    if isinstance(option.kind, Switch):
        flag = f"{option.flag}/--no-{option.flag[2:]}" if is_a_scenes else option.flag
        default = None if is_a_scenes else option.default  # None leaves it to a preset.
        return click.Option([flag], is_flag=True, default=default, help=option.help)
    defaults = {"default": option.default, "modern": option.modern_default}
    told = [
        f"{k}: {option.kind.to_json(value)}" for k, value in defaults.items() if value is not None
    ]
    default = f"  [{'; '.join(told)}]" if told else ""
    return click.Option(
        [option.flag],
        metavar=option.kind.metavar,
        help=option.help + default,
        multiple=option.kind.repeatable,
        callback=lambda context, flag, given: None if given == () else given,
        shell_complete=functools.partial(_completions, option.kind),
    )


def _completions(
    kind: OptionKind, context: object, parameter: object, start: str
) -> list[CompletionItem]:
    names = [CompletionItem(name) for name in getattr(kind, "names", ()) if name.startswith(start)]
    return names or [CompletionItem(start, "file")] * isinstance(kind, File)


def announce_compiling() -> None:
    """Say so, once, if numba finds that it has to compile."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        said = False

        def on_start(self, _: Any) -> None:
            if not self.said:
                print_notice("Compiling the kernels. Later runs will take them from a cache.")
            self.said = True

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Announcer())

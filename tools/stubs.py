"""Writes the type stub of `bbcmode.run` and `bbcmode.start`: `python -m tools.stubs`.

The stub lists each scene's options as keywords, so that editors can complete and check them.
"""

import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from bbcmode.core import option_kinds
from bbcmode.core.options import Option, declared_options
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import DEFAULT_SCENE, SCENES, load_scene_class

STUB = Path(__file__).parent.parent / "bbcmode" / "runs" / "running.pyi"
_HEADER = """# Written by `python -m tools.stubs`, from each scene's options.

from collections.abc import Sequence
from typing import Any, Literal, TypedDict, Unpack, overload

from bbcmode.runs.result import Result
from bbcmode.runs.stepped_run import Run
"""
_ANNOTATIONS = {
    option_kinds.Integer: "int",
    option_kinds.Number: "float",
    option_kinds.Switch: "bool",
    option_kinds.Text: "str",
    option_kinds.Dimensions: "str | tuple[int, int]",
    option_kinds.Pair: "str | tuple[float, float]",
    option_kinds.NameList: "str | int | Sequence[str | int]",
}


def _annotation(option: Option) -> str:
    """Return the type of the values that an option accepts, as Python source."""
    if isinstance(option.kind, option_kinds.Choice):
        names = option.kind.names
        numbers = [int(name) for name in names if name.isdecimal()]
        return f"Literal{[*names, *numbers]} | None"
    if type(option.kind) in _ANNOTATIONS:
        return f"{_ANNOTATIONS[type(option.kind)]} | None"
    return "Any"  # A file may be given as any of several types of object.


def _typed_dict(name: str, base: str, options: Iterable[Option]) -> str:
    """Return the source of a TypedDict with a documented field for each option."""
    lines = [f"class {name}({base}, total=False):\n"]
    for option in options:
        lines.append(f"    {option.name}: {_annotation(option)}\n    {option.help!r}\n")
    return "".join(lines)


def _overloads(
    function: str, extra_parameters: str, return_type: str, options_classes: dict[str, str]
) -> str:
    """Return an overload of a function for each scene, and a last one for any other string."""
    signatures = []
    for name, options_class in options_classes.items():
        default = " = ..." if name == DEFAULT_SCENE else ""
        signatures.append((f"Literal[{name!r}]{default}", options_class))
    signatures.append(("str", "_Scene"))

    overloads = []
    for scene_type, options_class in signatures:
        parameters = f"scene: {scene_type}, {extra_parameters}**options: Unpack[{options_class}]"
        overloads.append(f"@overload\ndef {function}({parameters}) -> {return_type}: ...\n")
    return "".join(overloads)


def stub() -> str:
    """Return the source of the stub, before it is formatted."""
    common_options = declared_options(Scene)
    parts = [_HEADER, _typed_dict("_Scene", "TypedDict", common_options)]
    options_classes = {}
    for name in SCENES:
        scene_class = load_scene_class(name)
        all_options = scene_class.preset_option(), *declared_options(scene_class)
        specific_options = [option for option in all_options if option not in common_options]
        options_classes[name] = f"_{scene_class.__name__}"
        parts.append(_typed_dict(options_classes[name], "_Scene", specific_options))
    parts.append(_overloads("run", "*, progress: bool = ..., ", "Result", options_classes))
    parts.append(_overloads("start", "", "Run", options_classes))
    return "".join(parts)


if __name__ == "__main__":
    STUB.write_text(stub(), "utf-8")
    subprocess.run([sys.executable, "-m", "ruff", "format", "--quiet", STUB], check=True)

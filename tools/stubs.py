"""Writes each scene's keywords for editors, from its options: `python -m tools.stubs`."""

import subprocess
import sys
from pathlib import Path

from bbcmode.core import option_kinds
from bbcmode.core.options import Option, declared_options
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import DEFAULT_SCENE, SCENES, load_scene_class

STUB = Path(__file__).parent.parent / "bbcmode" / "runs" / "running.pyi"
_HEAD = """# Written by `python -m tools.stubs`, from each scene's options.

from collections.abc import Sequence
from typing import Any, Literal, TypedDict, Unpack, overload

from bbcmode.runs.result import Result
from bbcmode.runs.stepped_run import Run
"""
_TYPES = {
    option_kinds.Integer: "int",
    option_kinds.Number: "float",
    option_kinds.Switch: "bool",
    option_kinds.Text: "str",
    option_kinds.Dimensions: "str | tuple[int, int]",
    option_kinds.Pair: "str | tuple[float, float]",
    option_kinds.NameList: "str | int | Sequence[str | int]",
}


def _field(option: Option) -> str:
    if isinstance(option.kind, option_kinds.Choice):
        names = [*option.kind.names, *map(int, filter(str.isdecimal, option.kind.names))]
        kind = f"Literal{names} | None"
    else:  # A file may be any of several sorts of object.
        kind = f"{_TYPES[type(option.kind)]} | None" if type(option.kind) in _TYPES else "Any"
    return f"    {option.name}: {kind}\n    {option.help!r}\n"


def stub() -> str:
    common = declared_options(Scene)
    parts = [_HEAD, "class _Scene(TypedDict, total=False):\n", *map(_field, common)]
    classes = {f"Literal[{name!r}]": f"_{load_scene_class(name).__name__}" for name in SCENES}
    for name in SCENES:
        scene = load_scene_class(name)
        own = [
            each for each in (scene.preset_option(), *declared_options(scene)) if each not in common
        ]
        parts += [f"class _{scene.__name__}(_Scene, total=False):\n", *map(_field, own)]
    for function, more, gives in (
        ("run", "*, progress: bool = ..., ", "Result"),
        ("start", "", "Run"),
    ):
        for named, keywords in (*classes.items(), ("str", "_Scene")):
            default = " = ..." * (named == f"Literal[{DEFAULT_SCENE!r}]")
            arguments = f"scene: {named}{default}, {more}**options: Unpack[{keywords}]"
            parts.append(f"@overload\ndef {function}({arguments}) -> {gives}: ...\n")
    return "".join(parts)


if __name__ == "__main__":
    STUB.write_text(stub(), "utf-8")
    subprocess.run([sys.executable, "-m", "ruff", "format", "--quiet", STUB], check=True)

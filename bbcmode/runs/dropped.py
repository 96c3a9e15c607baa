"""Finds the scene that a file belongs to."""

from pathlib import Path

from bbcmode.basics.errors import Error, FileError
from bbcmode.basics.source import Source
from bbcmode.files import picture
from bbcmode.runs import recipe
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import SCENES, scene_named


def scene_for(path: Path, current: Scene) -> tuple[Scene, int | None]:
    """A saved picture's own, with its step. Else the first that can run on it, from this one."""
    source = Source.read(path)
    if source.content.startswith(picture.PNG_SIGNATURE):
        text = picture.open_picture(source, picture.LARGEST_OF_OURS).info.get(recipe.CHUNK)
        if text:
            stored = recipe.Recipe.decode(text, path)
            return stored.scene, 2**62 if stored.step is None else stored.step
    faults: list[Error] = []
    for kind in dict.fromkeys([type(current), *map(scene_named, SCENES)]):
        if path.suffix.lower() in kind.opens[1:]:
            looks = {k: v for k, v in current.chosen.items() if k in ("modern", "palette", "crt")}
            for kept in (current.chosen, looks) if kind is type(current) else (looks,):
                try:
                    (scene := kind.with_options({**kept, kind.opens[0]: source})).start()
                except Error as error:
                    faults.append(error)
                else:
                    return scene, None
    raise (
        faults[0]
        if faults
        else FileError(f"{path.name} is no map, figure, program or saved picture.")
    )

"""Finds the scene that a file belongs to."""

from pathlib import Path

from bbcmode.core.errors import Error, FileError
from bbcmode.core.source import Source
from bbcmode.files import picture
from bbcmode.runs import recipe
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import SCENES, load_scene_class


def find_scene_for_file(path: Path, current: Scene) -> tuple[Scene, int | None]:
    """A saved picture's own, with its step. Else the first that can run on it, from this one."""
    source = Source.read(path)
    if source.content.startswith(picture.PNG_SIGNATURE):
        text = picture.open_picture(source, picture.MAX_RUN_PICTURE_PIXELS).info.get(
            recipe.PNG_TEXT_KEY
        )
        if text:
            stored = recipe.Recipe.decode(text, path)
            return stored.scene, 2**62 if stored.step is None else stored.step
    faults: list[Error] = []
    for kind in dict.fromkeys([type(current), *map(load_scene_class, SCENES)]):
        if path.suffix.lower() in kind.dropped_file_option[1:]:
            looks = {
                k: v for k, v in current.given_options.items() if k in ("modern", "palette", "crt")
            }
            for kept in (current.given_options, looks) if kind is type(current) else (looks,):
                try:
                    (
                        scene := kind.from_options({**kept, kind.dropped_file_option[0]: source})
                    ).start()
                except Error as error:
                    faults.append(error)
                else:
                    return scene, None
    raise (
        faults[0]
        if faults
        else FileError(f"{path.name} is no map, figure, program or saved picture.")
    )

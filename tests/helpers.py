"""Short ways to a modern run's model, and to a picture with another recipe."""

import json

from PIL import Image, PngImagePlugin

from bbcmode.scenes.registry import make_scene


def started(name, **options):
    return make_scene(name, {"modern": True, **options}).start()


def finished(name, **options):
    simulation = started(name, **options)
    simulation.finish()
    return simulation


def rewrite(path, change=lambda recipe: None, edit=lambda picture: picture):
    with Image.open(path) as picture:
        picture.load()
    recipe = json.loads(picture.info["bbcmode"])
    change(recipe)
    text = PngImagePlugin.PngInfo()
    text.add_text("bbcmode", json.dumps(recipe))
    edit(picture).save(path, pnginfo=text)


def make_recipe_old(path):
    """Remove the keys of a picture's recipe that the second release did not write."""

    def remove_keys(recipe):
        for key in "display_hash", "display", "side_files", "frame":
            recipe.pop(key, None)

    rewrite(path, remove_keys)

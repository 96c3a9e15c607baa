"""Feeds damaged files to every reader: `python -m tools.fuzz ROUNDS [SEED]`.

A reader may accept a file, or refuse it with a `bbcmode.Error`. Any other exception is a fault.
"""

import contextlib
import io
import json
import random
import re
import shutil
import sys
import tempfile
import traceback
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

import click
import numpy as np
from PIL import Image

import bbcmode
from bbcmode.analysis.mapping.builder import make_map
from bbcmode.analysis.mapping.options import MapOptions
from bbcmode.files.picture import encode_png
from bbcmode.runs.dumps import load_dump
from bbcmode.runs.stepped_run import Run
from bbcmode.runs.verification import verify
from bbcmode.scenes.london.scene import London
from bbcmode.scenes.registry import make_scene

SAMPLES = Path(__file__).parent.parent / "tests" / "samples"
DEFAULT_SEED = 1986
_MUTABLE_BYTES = 3000  # Damage is done only this near the start of a file.
# A token is a quoted string, a word or number, or an innermost pair of brackets or braces.
_TOKEN = re.compile(rb'"[^"\n]*"|[-\w.#]+|\[[^][]*\]|\{[^{}]*\}')
_AWKWARD_TOKENS = (
    b'0 -1 1 0.5 1e-300 1e308 99999999999999999999 nan inf NaN null true "" "x" "\\u001b" '
    b"[] [[]] {} [0,0] [[0,0],[0,0]] [[0,0],[0,0],[0,0]] 1,5 1.000 - \xff"
).split()


def _read_as_map(path: Path) -> object:
    return make_map(path, MapOptions())


def _scene_reader(scene: str, option: str, **other_options: object) -> Callable[[Path], object]:
    """Return a reader that gives the file to a scene as `option`, and runs the scene."""
    return lambda path: (
        Run(make_scene(scene, {option: path, **other_options})).finish()._repr_png_()
    )


def _read_as_pattern(path: Path) -> object:
    return bbcmode.measure(path, method="all").as_dict()


# The name of each valid sample, and the functions that are given damaged copies of it.
READERS: dict[str, list[Callable[[Path], object]]] = {
    "palette-1.toml": [_scene_reader("london", "palette", level=0)],
    "profiles-1.toml": [_scene_reader("landuse", "profiles", level=0)],
    "profiles.csv": [_scene_reader("landuse", "profiles", level=0)],
    "curve-1.toml": [
        _scene_reader("curve", "figure", level=1),
        _scene_reader("curve", "figure", level=1, modern=True, size="64x64"),
    ],
    "tree-1.toml": [_scene_reader("tree", "figure", level=2)],
    "ifs-1.toml": [
        _scene_reader("ifs", "figure", points=99),
        _scene_reader("ifs", "figure", method="copies", level=1),
    ],
    "fractint.ifs": [_scene_reader("ifs", "figure", points=99)],
    "site-1.toml": [_scene_reader("dbm", "site", particles=20)],
    "rules-1.toml": [_scene_reader("duem", "rules", lattice="20x20", steps=5)],
    "model-1.json": [
        _scene_reader("london", "model", level=0),
        lambda path: bbcmode.fit("london", evaluate=path),
    ],
    "map-1.png": [_scene_reader("london", "map", level=0), _read_as_map],
    "london-recipe-1.png": [lambda path: verify(path)],
    "points.csv": [_read_as_map, _read_as_pattern],
    "choices.csv": [lambda path: str(bbcmode.fit(path, "x", zone="zone"))],
    "shapes.geojson": [_read_as_map, _read_as_pattern],
    "shapes.csv": [_read_as_map, _read_as_pattern],
    "points.zip": [_read_as_map],
    "long.csv": [lambda path: str(bbcmode.fit(path, "x", weight="w", cluster="id"))],
    "grid.txt": [_read_as_map, _read_as_pattern],
    "grid.asc": [_read_as_map, _read_as_pattern, _scene_reader("duem", "map", steps=2)],
    "disc.ssd": [lambda path: load_dump(path, None, "auto")],
    "journal-1.jsonl": [
        lambda path: str(bbcmode.sweep("landuse", {"level": [0, 1]}, 2, jobs=1, journal=path))
    ],
}


def _write_samples() -> None:
    """Write a valid file for each key of READERS, in the current folder."""
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    cells = (np.random.default_rng(1).random((17, 17)) < 0.7) * 30
    header = "ncols 17\nnrows 17\nxllcorner 0\nyllcorner 0\ncellsize 50\nNODATA_value -9"
    np.savetxt("grid.asc", cells, "%d", header=header, comments="")
    np.savetxt("grid.txt", cells, "%d")

    Path("points.csv").write_text("\n".join(Path("houses.csv").read_text().splitlines()[:25]))
    rows = (f"{n % 7},{'abc'[n * n % 5 % 3]},z{n % 2}" for n in range(25))
    Path("choices.csv").write_text("\n".join(["x,choice,zone", *rows]))
    with zipfile.ZipFile("points.zip", "w") as archive:
        archive.write("points.csv")

    rings = [[[n, 0], [n + 30, 0], [n, 40], [n, 0]] for n in range(500, 900, 100)]
    features = [
        {"properties": {"built": "1930-49"}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for ring in rings
    ]
    Path("shapes.geojson").write_text(json.dumps({"features": features}))
    outlines = (", ".join(f"{x} {y}" for x, y in ring) for ring in rings)
    rows = (f'"POLYGON (({outline}))",1950' for outline in outlines)
    Path("shapes.csv").write_text("\n".join(["WKT,built", *rows]))

    rows = (f"{n},{k},{int(n * n % 5 % 3 == k)},{n % 7},1.5" for n in range(25) for k in range(3))
    Path("long.csv").write_text("\n".join(["id,alt,choice,x,w", *rows]))
    Path("profiles.csv").write_text(
        "distance,commercial,residential\n0,1,0\n90,0.1,0.5\n400,0,0.1\n"
    )
    Path("fractint.ifs").write_text("two { ; dust\n.3 0 0 .3 0 0 .5\n.3 0 0 .3 1 1 .5\n}\n")
    Path("disc.ssd").write_bytes(London().program().disc()[:26_000])


def damage(content: bytes, rng: random.Random) -> bytes:
    """Make one to four random changes. Each replaces a token, or deletes and inserts bytes."""
    for _ in range(rng.choice([1, 1, 2, 4])):
        head = content[:_MUTABLE_BYTES]
        tokens = list(_TOKEN.finditer(head))
        position = rng.randrange(len(head) + 1)
        if tokens and rng.random() < 0.75:
            token = rng.choice(tokens)
            another_token = rng.choice(tokens)[0]
            replacement = rng.choice([*_AWKWARD_TOKENS, b"", another_token])
            content = content[: token.start()] + replacement + content[token.end() :]
        else:
            tail = rng.choice([content[position + 1 :], content[position + 20 :], b""])
            content = content[:position] + rng.randbytes(rng.randrange(2)) + tail
    return content


def _damaged_sample(name: str, rng: random.Random) -> bytes:
    """Return a damaged copy of a sample.

    Only the metadata of a PNG is damaged, and it is encoded again. Otherwise a bad checksum would
    stop the damage from reaching our own code.
    """
    if not name.endswith(".png"):
        return damage(Path(name).read_bytes(), rng)
    with Image.open(name) as picture:
        metadata = {
            str(key): damage(text.encode(), rng).decode("latin-1")
            for key, text in picture.info.items()
        }
        return encode_png(picture, metadata)


def faults(rounds: int, seed: int) -> Iterator[tuple[str, bytes, str]]:
    """Damage every sample `rounds` times. Yield each fault's sample name, file and traceback."""
    rng = random.Random(seed)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        _write_samples()
        for name, readers in list(READERS.items()) * rounds:
            content = _damaged_sample(name, rng)
            path = Path(f"damaged-{name}")
            path.write_bytes(content)
            for read in readers:
                try:
                    with (
                        contextlib.redirect_stderr(io.StringIO()),
                        warnings.catch_warnings(action="error", category=RuntimeWarning),
                    ):
                        read(path)
                except bbcmode.Error:
                    pass
                except Exception:
                    yield name, content, traceback.format_exc(-2)


@click.command()
@click.argument("rounds", type=int)
@click.argument("seed", type=int, default=DEFAULT_SEED)
def main(rounds: int, seed: int) -> None:
    """Damage every sample file ROUNDS times, and print each distinct fault in its readers."""
    seen_locations = set()
    for name, content, trace in faults(rounds, seed):
        location = tuple(re.findall(r"line \d+", trace))
        if location not in seen_locations:
            seen_locations.add(location)
            print(f"{name}: {content[:500]!r}\n{trace}", flush=True)
    sys.exit(1 if seen_locations else 0)


if __name__ == "__main__":
    main()

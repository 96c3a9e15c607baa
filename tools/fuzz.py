"""Feeds damaged files to every reader: `python -m tools.fuzz ROUNDS [SEED]`.

A reader may accept a file or refuse it with a plain message. Anything else is a fault.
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
_WORD = re.compile(rb'"[^"\n]*"|[-\w.#]+|\[[^][]*\]|\{[^{}]*\}')
_AWKWARD = (
    b'0 -1 1 0.5 1e-300 1e308 99999999999999999999 nan inf NaN null true "" "x" "\\u001b" '
    b"[] [[]] {} [0,0] [[0,0],[0,0]] [[0,0],[0,0],[0,0]] 1,5 1.000 - \xff"
).split()


def _map(path: Path) -> object:
    return make_map(path, MapOptions())


def _run(scene: str, option: str, **more: object) -> Callable[[Path], object]:
    return lambda path: Run(make_scene(scene, {option: path, **more})).finish()._repr_png_()


def _measure(path: Path) -> object:
    return bbcmode.measure(path, method="all").as_dict()


READERS: dict[str, list[Callable[[Path], object]]] = {
    "palette-1.toml": [_run("london", "palette", level=0)],
    "profiles-1.toml": [_run("landuse", "profiles", level=0)],
    "profiles.csv": [_run("landuse", "profiles", level=0)],
    "curve-1.toml": [
        _run("curve", "figure", level=1),
        _run("curve", "figure", level=1, modern=True, size="64x64"),
    ],
    "tree-1.toml": [_run("tree", "figure", level=2)],
    "ifs-1.toml": [
        _run("ifs", "figure", points=99),
        _run("ifs", "figure", method="copies", level=1),
    ],
    "fractint.ifs": [_run("ifs", "figure", points=99)],
    "site-1.toml": [_run("dbm", "site", particles=20)],
    "rules-1.toml": [_run("duem", "rules", lattice="20x20", steps=5)],
    "model-1.json": [
        _run("london", "model", level=0),
        lambda path: bbcmode.fit("london", evaluate=path),
    ],
    "map-1.png": [_run("london", "map", level=0), _map],
    "london-recipe-1.png": [lambda path: verify(path)],
    "points.csv": [_map, _measure],
    "choices.csv": [lambda path: str(bbcmode.fit(path, "x", zone="zone"))],
    "shapes.geojson": [_map, _measure],
    "shapes.csv": [_map, _measure],
    "points.zip": [_map],
    "long.csv": [lambda path: str(bbcmode.fit(path, "x", weight="w", cluster="id"))],
    "grid.txt": [_map, _measure],
    "grid.asc": [_map, _measure, _run("duem", "map", steps=2)],
    "disc.ssd": [lambda path: load_dump(path, None, "auto")],
    "journal-1.jsonl": [
        lambda path: str(bbcmode.sweep("landuse", {"level": [0, 1]}, 2, jobs=1, journal=path))
    ],
}


def _write_seeds() -> None:
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    cells = (np.random.default_rng(1).random((17, 17)) < 0.7) * 30
    header = "ncols 17\nnrows 17\nxllcorner 0\nyllcorner 0\ncellsize 50\nNODATA_value -9"
    np.savetxt("grid.asc", cells, "%d", header=header, comments="")
    Path("points.csv").write_text("\n".join(Path("houses.csv").read_text().splitlines()[:25]))
    rows = (f"{n % 7},{'abc'[n * n % 5 % 3]},z{n % 2}" for n in range(25))
    Path("choices.csv").write_text("\n".join(["x,choice,zone", *rows]))
    np.savetxt("grid.txt", cells, "%d")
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


def damaged(content: bytes, chance: random.Random) -> bytes:
    for _ in range(chance.choice([1, 1, 2, 4])):
        words, place = (
            list(_WORD.finditer(content[:3000])),
            chance.randrange(len(content[:3000]) + 1),
        )
        if words and chance.random() < 0.75:
            word, new = (
                chance.choice(words),
                chance.choice([*_AWKWARD, b"", chance.choice(words)[0]]),
            )
            content = content[: word.start()] + new + content[word.end() :]
        else:
            rest = chance.choice([content[place + 1 :], content[place + 20 :], b""])
            content = content[:place] + chance.randbytes(chance.randrange(2)) + rest
    return content


def _damaged_file(name: str, chance: random.Random) -> bytes:
    """In a PNG it is our own text that matters, which a checksum would otherwise guard."""
    if not name.endswith(".png"):
        return damaged(Path(name).read_bytes(), chance)
    with Image.open(name) as picture:
        texts = {str(key): text.encode() for key, text in picture.info.items()}
        return encode_png(
            picture, {key: damaged(text, chance).decode("latin-1") for key, text in texts.items()}
        )


def faults(rounds: int, seed: int) -> Iterator[tuple[str, bytes, str]]:
    """The sample's name, the file, and the traceback."""
    chance = random.Random(seed)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        _write_seeds()
        for name, readers in [*READERS.items()] * rounds:
            content, path = _damaged_file(name, chance), Path(f"damaged-{name}")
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


if __name__ == "__main__":
    seen = set()
    for name, content, trace in faults(int(sys.argv[1]), int([*sys.argv, "1986"][2])):
        if (place := tuple(re.findall(r"line \d+", trace))) not in seen:
            print(f"{name}: {content[:500]!r}\n{trace}", flush=True)
        seen.add(place)
    sys.exit(bool(seen))

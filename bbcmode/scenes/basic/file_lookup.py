"""Finds a program and its files: in its own folder, or on its own disc, and nowhere else."""

import re
from collections.abc import Callable

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source, expand_user
from bbcmode.files.listings import is_tokenised, load_tokenised_program
from bbcmode_engine.basic.filing import File, plain_name

_LARGEST = 256 * 1024
_CHAINED = re.compile(rb'(?:CHAIN|CH\.|\xd7) *"([^"]+)"')


def on_a_disc(source: Source, name: str | None) -> tuple[str, bytes, Callable[[str], File | None]]:
    """The program's name and tokens, and the way to its files."""
    from bbcmode.files import disc  # oaknut.dfs is slow to import.

    files = {plain_name(n).upper(): file for n, file in disc.read_catalogue(source).items()}
    programs = [n for n, file in files.items() if is_tokenised(file.content)]
    booted = _CHAINED.search(files["!BOOT"].content) if "!BOOT" in files else None
    name = name or (booted[1].decode("latin-1") if booted else None)
    listed = ", ".join(map(ascii, programs)) or "none"
    if not name and len(programs) != 1:
        raise FileError(f"Choose a BASIC program on {source.path} with --file. It has {listed}.")
    key = plain_name(name or programs[0]).upper()
    key = next((k for k in (key, f":2.{key}", f":2.$.{key}") if k in programs), "")
    if not key:
        raise FileError(f"{source.path} has no BASIC program {name}. It has {listed}.")
    side = ":2.$." * key.startswith(":2.")
    return key, files[key].content, lambda n: files.get(side + n.upper()) or files.get(n.upper())


def beside(source: Source, name: str) -> File | None:
    """Names are matched against the folder's own list, so that none can lead out of it."""
    if source.is_in_memory:
        return None
    try:
        folder = expand_user(source.path).parent.resolve()
        paths = sorted(folder.iterdir(), key=lambda path: path.name != name)

        def found(*names: str) -> Source | None:
            for path in (p for wanted in names for p in paths if p.name.upper() == wanted.upper()):
                is_plain = path.resolve().parent == folder and not path.name.startswith(".")
                if is_plain and path.is_file() and path.stat().st_size <= _LARGEST:
                    return Source.read(path)
            return None

        if not (file := found(name, f"$.{name}", f"{name}.bas")):
            return None
        described = found(f"{file.path.name}.inf")
    except OSError:
        return None
    address = re.match(rb"\S+\s+([0-9A-Fa-f]+)", described.content) if described else None
    content = load_tokenised_program(file) if file.path.suffix.lower() == ".bas" else file.content
    return File(content, int(address[1], 16) & 0x3FFFF if address else None)

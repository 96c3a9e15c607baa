"""A Model B with the real ROMs. jsbeeb is installed into the user's cache on first use."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any, Self

from oaknut.basic import tokenise

from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.modes import SCREEN_BYTES, SCREEN_START

JSBEEB_VERSION = "1.13.1"
PAGE = 0x1900
_KEY_BUFFER, _KEY_BUFFER_END = 0x300, 0x2E1  # the buffer is the last 32 bytes of its page
_DEFINITIONS, _GROUPS_IN_RAM = 0xC00, 0x367
_LONGEST_RUN = 48 * 3600


def install_jsbeeb() -> Path:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = cache / "bbcmode" / f"jsbeeb-{JSBEEB_VERSION}"
    npm = shutil.which("npm")
    if not (npm and shutil.which("node")):
        sys.exit("The real ROMs run on jsbeeb, which needs Node.js 20 or newer, with npm.")
    if not (folder / "ready").exists():
        folder.mkdir(parents=True, exist_ok=True)
        flags = ["--silent", "--ignore-scripts", "--no-package-lock", "--prefix", str(folder)]
        subprocess.run([npm, "install", *flags, f"jsbeeb@{JSBEEB_VERSION}"], check=True)
        (folder / "ready").touch()
    return folder / "node_modules" / "jsbeeb"


class RealMachine:
    def __init__(self, fitted: str = "model-b") -> None:
        command = ["node", Path(__file__).with_name("driver.mjs"), install_jsbeeb(), fitted]
        self._node = subprocess.Popen(
            list(map(str, command)), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._node.kill()
        self._node.communicate()

    def _ask(self, name: str, **arguments: Any) -> Any:
        assert self._node.stdin and self._node.stdout
        print(json.dumps({"name": name, **arguments}), file=self._node.stdin, flush=True)
        return json.loads(self._node.stdout.readline())

    def poke(self, address: int, content: bytes) -> None:
        self._ask("poke", address=address, bytes=content.hex())

    def peek(self, address: int, length: int) -> bytes:
        return bytes.fromhex(self._ask("peek", address=address, length=length))

    def use_our_font(self) -> None:
        """In place of the ROM's, so that screens with text can be compared and kept."""
        self._ask("font", bytes=FONT.tobytes().hex())
        self.poke(_DEFINITIONS, bytes(256))
        self.poke(_GROUPS_IN_RAM, b"\x0f")

    def word(self, address: int) -> int:
        return int.from_bytes(self.peek(address, 2), "little")

    def screen(self) -> bytes:
        return self.peek(SCREEN_START, SCREEN_BYTES)

    def run(self, flag: int = 0, watch_stack_for: float = 0) -> tuple[float, int]:
        """Run until a key is awaited or the byte at `flag` is set: seconds, and lowest stack."""
        answer = self._ask("run", limit=_LONGEST_RUN, flag=flag, watchStackFor=watch_stack_for)
        if not answer["stopped"]:
            raise TimeoutError("The real machine never came to wait for a key")
        return answer["seconds"], answer["stackLow"]

    def press(self, keys: str) -> None:
        """Type up to 31 keys, and run until the next is awaited."""
        end = self.peek(_KEY_BUFFER_END, 1)[0]
        for key in keys.encode("ascii"):
            self.poke(_KEY_BUFFER + end, bytes([key]))
            end = (end + 1) & 0xFF | 0xE0
        self.poke(_KEY_BUFFER_END, bytes([end]))
        self.run()

    def start(self, source: str) -> None:
        """Run a listing that has no line numbers; they go up in tens."""
        self.poke(PAGE, tokenise(source.strip(), start=10))
        self.press("OLD\rRUN\r")

    def run_program(self, program: bytes, keys: bytes, seconds: float) -> dict[str, Any]:
        """Run a tokenised program, from the same fresh machine each time."""
        return dict(self._ask("program", bytes=program.hex(), keys=[*keys], limit=seconds))

    def insert(self, disc: bytes) -> None:
        """Put a disc image in drive 0."""
        self._ask("insert", disc=disc.hex())

    def boot(self, disc: bytes) -> None:
        self.insert(disc)
        self._ask("shiftBreak")
